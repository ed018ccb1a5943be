#include "support/random_edits.h"

#include <cmath>

#include "lab/pinning.h"
#include "scene/edits.h"
#include "scene/words.h"

namespace wobble::test {
namespace {

KeyPath random_key(Random& random, const Scene& scene) {
  TableId id{Section::world, 0};
  const auto section = static_cast<Section>(pick(random, section_names.size()));
  if (!scene.all(section).empty() && section != Section::compare)
    id = {section, pick(random, scene.all(section).size())};
  const std::vector<const Parameter*> keys = scene[id].parameters();
  return {id, std::string(keys[pick(random, keys.size())]->key)};
}

// Keeps a step cheap whatever else has been chosen.
void shrink(Table& table) {
  if (table.type() == "rope") table.set("segments", 4);
  if (table.section() == Section::emitter) table.set("max_particles", 30);
  const Parameter* resolution = table.parameter("resolution");
  if (resolution != nullptr)
    table.set("resolution", resolution->kind == Kind::two_wholes ? Value::list({4, 3}) : Value::list({2, 2, 3}));
}

Command random_edit(Random& random, const Scene& scene) {
  const KeyPath key = random_key(random, scene);
  const Section section = repeating_sections[pick(random, 4)];
  switch (pick(random, 8)) {
    case 0:
      if (scene.all(section).size() > 2)
        return command::Edit{[section](Scene& s, const Frame&) { remove_table(s, {section, 0}); }};
      return command::Edit{[table = random_table(random, section)](Scene& s, const Frame&) { add_table(s, table); }};
    case 1:
      return command::Edit{
          [key, shift = random.direction()](Scene& s, const Frame&) { translate(s, key.table, shift); }};
    case 2:
      return command::Edit{[choice = pick(random, 1000)](Scene& s, const Frame& frame) {
        if (frame.state.first_emitted() == 0) return;
        const auto particle = static_cast<Index>(choice % frame.state.first_emitted());
        const glm::vec4& position = frame.state.particles.position[particle];
        s = with_pins(s, frame,
                      std::array{PinChange{particle, position.w > 0 ? std::optional(xyz(position)) : std::nullopt}});
      }};
    default: {
      const std::optional<Value> value = random_value(random, *scene[key.table].parameter(key.key));
      return value && key.key != "type" ? Command(command::SetValue{key, value}) : command::EndGesture{};
    }
  }
}

}  // namespace

std::size_t pick(Random& random, std::size_t count) {
  return static_cast<std::size_t>(random.unit() * static_cast<double>(count));
}

std::optional<Value> random_value(Random& random, const Parameter& parameter) {
  const auto [low, high] = parameter.slider;
  const auto number = [&, low = low, high = high] {
    return parameter.logarithmic ? low * std::pow(high / low, random.unit()) : std::lerp(low, high, random.unit());
  };
  const auto whole = [&] { return std::max(parameter.allowed.low, static_cast<double>(pick(random, 5))); };
  const std::vector<std::string_view> words = split_words(parameter.words);
  if (parameter.key == "version" || parameter.key == "mesh" || parameter.key == "texture") return std::nullopt;
  // A large or fine block of liquid has particles by the hundred thousand.
  if (parameter.key == "size" && parameter.kind == Kind::vector) return 0.1 * glm::dvec3(number(), number(), number());
  if (parameter.key == "spacing") return number() + 0.05;
  switch (parameter.kind) {
    case Kind::flag:
      return random.unit() < 0.5;
    case Kind::number:
      return number();
    case Kind::whole:
    case Kind::whole_or_auto:
    case Kind::whole_or_text:
      return whole();
    case Kind::text:
      return std::array{"=1+1", "a,\"b\"", "%s##x", "-i", "é \\ # \n\t'", "b.c"}[pick(random, 6)];
    case Kind::choice:
      return std::string(words[pick(random, words.size())]);
    case Kind::colour:
      return "#12abef";
    case Kind::vector:
      return Value::list({number(), number(), number()});
    case Kind::two_numbers:
      return Value::list({number(), number()});
    case Kind::two_wholes:
      return Value::list({whole(), whole()});
    case Kind::three_wholes:
      return Value::list({whole(), whole(), whole()});
    case Kind::pins:
      return Value::list({0, Value::record({"index", "at"}, {1, random.direction()})});
    case Kind::formula:
      return "0.1*" + parameter.words.substr(0, 1);
    case Kind::expressions:
      return Value::list({"sin(t)", "0", "t/2"});
    default:
      return std::nullopt;
  }
}

Table random_table(Random& random, Section section) {
  Table table(section);
  if (repeats(section)) table.set("type", random_value(random, *table.parameter("type")).value());
  shrink(table);
  for (int change = 0; change < 4; ++change) {
    const std::vector<const Parameter*> keys = table.parameters();
    const Parameter& parameter = *keys[pick(random, keys.size())];
    if (const std::optional<Value> value = random_value(random, parameter); value && parameter.key != "type")
      table.set(parameter.key, *value);
  }
  return table;
}

Command random_command(Random& random, const Laboratory& lab) {
  const ParticleId particle{static_cast<Source>(pick(random, 4)), pick(random, 12)};
  const glm::vec3 point = 2.0 * random.direction();
  switch (pick(random, 24)) {
    case 0:
      return command::Hold{particle, point};
    case 1:
      return command::MoveHold{point, random.unit() < 0.1};
    case 2:
      return command::Release{};
    case 3:
      return command::Cut{{{0, 6, 0}, point - glm::vec3(0, 6, 0), -point - glm::vec3(0, 6, 0)}};
    case 4:
      return command::Blow{AirJet{point, random.direction()}};
    case 5:
      return command::Undo{};
    case 6:
      return command::Redo{};
    case 7:
      return command::Inspect{particle};
    case 8:
      return command::Seek{lab.runs().tick - static_cast<std::int64_t>(pick(random, 4))};
    case 9:
      return random.unit() < 0.2 ? Command(command::Restart{}) : command::Play{true};
    case 10:
      return command::Compare{random.unit() < 0.8 ? Variation{} : Variation{"body.0.mass", {1, 2}}};
    case 11:
    case 12:
    case 13:
      return command::Step{1};
    case 14:
    case 15:
    case 16:
      return command::EndGesture{};
    default:
      return random_edit(random, lab.scene());
  }
}

}  // namespace wobble::test
