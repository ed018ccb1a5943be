#include "lab/lesson.h"

#include <fmt/format.h>

#include <ranges>

#include "io/meshes/readers.h"
#include "lab/values_in_force.h"
#include "scene/edits.h"
#include "scene/words.h"
#include "sim/stepping/divergence.h"

namespace wobble {
namespace {

struct Relation {
  std::string_view left, right;
  char sign;
};

Relation relation_in(const Table& step, std::string_view key, std::string_view text) {
  const bool is_condition = key == "until";
  const std::size_t sign = text.find_first_of(is_condition ? "<>=" : "=");
  if (sign == std::string_view::npos)
    step.fail(key, fmt::format("\"{}\" needs {}", abridged(text), is_condition ? "<, > or =" : "an = and a value"));
  return {trimmed_line(text.substr(0, sign)), trimmed_line(text.substr(sign + 1)), text[sign]};
}

std::optional<double> quantity_of(std::string_view name, const Frame& frame) {
  if (name == "energy") return frame.measures.energy();
  if (name == "kinetic") return frame.measures.kinetic;
  if (name == "strain") return frame.measures.max_strain;
  if (name == "speed") return find_fastest(frame.state.particles).speed;
  return std::nullopt;
}

bool condition_holds(const Table& step, std::string_view text, const Scene& scene, const Frame& frame) {
  const auto [left, right, sign] = relation_in(step, "until", text);
  std::optional<double> number = quantity_of(left, frame);
  if (number && sign == '=') step.fail("until", fmt::format("{} is never exact, so compare it with < or >", left));
  if (!number) {
    const KeyPath key = scene.resolve(left, step.origin_of("until"));
    const Value* now = scene[key.table].find(key.key);
    if (sign == '=' || scene[key.table].parameter(key.key) == nullptr) {
      Table wanted = scene[key.table];
      wanted.set(key.key, scene.typed_value(key, right), step.origin_of("until"));
      return now != nullptr && wanted.find(key.key) != nullptr && *now == *wanted.find(key.key);
    }
    const std::optional<ValueInForce> derived = frame.setup ? value_in_force(frame, key) : std::nullopt;
    if (derived && derived->value) now = &*derived->value;
    if (now != nullptr && now->is_number()) number = now->number();
    if (now != nullptr && now->is_list() && scene[key.table].parameter(key.key)->kind == Kind::vector)
      number = glm::length(now->vector());
  }
  const std::optional<double> bound = number_from(right);
  if (!bound) step.fail("until", fmt::format("\"{}\" is not a number", abridged(right)));
  return number && (sign == '<' ? *number < *bound : *number > *bound);
}

std::vector<std::string_view> paths_in(const Table& step, std::string_view key) {
  std::vector<std::string_view> paths;
  for (const Value& item : step.items(key)) {
    const std::string_view left = relation_in(step, key, item.text()).left;
    if (!quantity_of(left, Frame())) paths.push_back(left);
  }
  return paths;
}

void copy_key(const Scene& from, Scene& to, std::string_view path, const std::string& origin) {
  const KeyPath source = from.resolve(path, origin);
  const KeyPath target = to.resolve(path, origin);
  if (!from[source.table].gives(source.key)) return to[target.table].reset(target.key);
  if (to[target.table].parameter(target.key) != nullptr)
    to[target.table].set(target.key, *from[source.table].find(source.key), origin);
}

void take_tables(Scene& scene, const Scene& lesson) {
  for (const Section section : {Section::world, Section::solver}) scene[section] = lesson[section];
  for (const Section section : repeating_sections) {
    for (const Table& table : section == Section::step ? std::span<const Table>() : lesson.all(section)) {
      if (const std::optional<TableId> own = scene.find(section, table.name())) {
        scene[*own] = table;
      } else {
        scene.add(table);
      }
    }
  }
}

}  // namespace

void apply_changes(const Table& step, std::string_view key, Scene& scene) {
  for (const Value& change : step.items(key)) {
    const Relation relation = relation_in(step, key, change.text());
    scene.assign(relation.left, relation.right, step.origin_of(key));
  }
}

void set_up_step(Scene& scene, const Scene& lesson, std::size_t step, bool whole) {
  const Scene pupils = scene;
  const std::span steps = pupils.all(Section::step);
  if (whole) take_tables(scene, lesson);
  // Latest first, since a key such as `shape` decides which others there are.
  for (const Table& any : steps | std::views::reverse) {
    for (const std::string_view key : {"answer", "set"}) {
      for (const std::string_view path : paths_in(any, key)) {
        try {
          copy_key(lesson, scene, path, any.origin_of(key));
        } catch (const InputError&) {
          continue;  // Its table is newer than the lesson's file, or gone. The step that needs it says so.
        }
      }
    }
  }
  for (const Table& earlier : steps.first(step)) {
    apply_changes(earlier, "set", scene);
    apply_changes(earlier, "answer", scene);
    if (earlier.gives("answer")) continue;
    for (const std::string_view path : paths_in(earlier, "until"))
      copy_key(pupils, scene, path, earlier.origin_of("until"));
  }
  apply_changes(steps[step], "set", scene);
}

const Table& step_choosing(const Scene& scene, std::size_t step, std::string_view key) {
  const std::span steps = scene.all(Section::step);
  while (step > 0 && steps[step].text(key) == "same") --step;
  return steps[step];
}

std::string choice_at(const Scene& scene, std::size_t step, std::string_view key) {
  return step_choosing(scene, step, key).text(key);
}

std::vector<KeyPath> keys_asked_for(const Scene& scene, const Table& step) {
  std::vector<KeyPath> keys;
  for (const std::string_view list : {"answer", "until"}) {
    for (const std::string_view path : paths_in(step, list)) {
      const KeyPath key = scene.resolve(path, step.origin_of(list));
      if (std::ranges::count(keys, key) == 0) keys.push_back(key);
    }
  }
  return keys;
}

void check_lesson(const Scene& scene) {
  Scene changed = scene;
  const Table& top = scene[Section::top];
  for (const Value& path : top.items("hidden")) scene.resolve(path.text(), top.origin_of("hidden"));
  for (const Table& step : scene.all(Section::step)) {
    if (step.type() == "measure" && !(step.items("range")[0].number() < step.number("value") &&
                                      step.number("value") < step.items("range")[1].number()))
      step.fail("range", "the value must lie inside it");
    apply_changes(step, "set", changed);
    apply_changes(step, "answer", changed);
    for (const Value& condition : step.items("until")) condition_holds(step, condition.text(), changed, Frame());
  }
}

bool StepWatch::has_acted(const Table& step, const RunSet& runs) {
  const Frame& frame = *runs.panes[0];
  const std::optional<Grab>& grab = frame.state.grab;
  if (step.type() == "grab") {
    // It counts once the hand has moved and let go.
    acted_ = acted_ || (grab && taken_at_ && grab->target != *taken_at_);
    taken_at_ = grab ? std::optional(taken_at_.value_or(grab->target)) : std::nullopt;
    return acted_ && !grab;
  }
  if (step.type() == "measure") return false;
  if (step.type() == "cut") {
    cracks_ = std::min(cracks_.value_or(frame.state.cracks.size()), frame.state.cracks.size());
    return frame.state.cracks.size() > *cracks_;
  }
  if (step.type() == "diverge")
    return std::ranges::any_of(runs.panes, [](const SharedFrame& pane) { return pane->report.divergence.has_value(); });
  return !runs.stopped() && (step.type() != "rest" || frame.report.at_rest);
}

bool StepWatch::offer(const Table& step, double number) {
  const bool right =
      std::abs(number - step.number("value")) <= step.number("tolerance") * std::abs(step.number("value"));
  done_ = done_ || right;
  return right;
}

bool StepWatch::observe(const Table& step, const RunSet& runs) {
  if (done_) return true;
  const Frame& frame = *runs.panes[0];
  const auto holds = [&](const Value& condition) {
    return condition_holds(step, condition.text(), *runs.scene, frame);
  };
  if (!has_acted(step, runs) || !std::ranges::all_of(step.items("until"), holds)) {
    since_.reset();
    return false;
  }
  since_ = std::min(since_.value_or(frame.state.time), frame.state.time);
  // The clock stands still at rest, and after a divergence.
  return done_ = frame.state.time - *since_ >= step.number("seconds") || frame.report.at_rest || runs.stopped();
}

}  // namespace wobble
