#include "app/lesson_progress.h"

#include "app/workspace.h"
#include "io/input_file.h"

namespace wobble {

void LessonProgress::begin() {
  // A snapshot has been played with since its first step, which must not be set again.
  left_ = workspace_.view_state().first_tick > 0 || workspace_.frame().state.frame > workspace_.runs().tick;
  index_ = 0;
  if (active()) go_to(0);
}

void LessonProgress::update() {
  if (!active() || !workspace_.settled()) return;
  try {
    watch_.observe(step(), workspace_.runs());
    mistake_.clear();
  } catch (const InputError& error) {
    mistake_ = error.what();
  }
}

bool LessonProgress::active() const { return !left_ && workspace_.scene().has({Section::step, index_}); }

const Table& LessonProgress::step() const { return workspace_.scene()[{Section::step, index_}]; }

SidePanel LessonProgress::panel() const {
  const std::string panel = choice_at(workspace_.scene(), index_, "panel");
  if (panel == "compare") return SidePanel::compare;
  if (panel == "measure" || panel == "modes") return SidePanel::measure;
  if (panel == "inside") return SidePanel::inside;
  return panel == "method" ? SidePanel::method : SidePanel::none;
}

bool LessonProgress::shows_plot() const {
  const std::string plot = choice_at(workspace_.scene(), index_, "plot");
  return (plot == "same" ? workspace_.scene()[Section::compare].text("plot") : plot) != "none";
}

bool LessonProgress::hides(const KeyPath& key) const {
  const std::span hidden = workspace_.scene()[Section::top].items("hidden");
  return !hidden.empty() && active() && std::ranges::count(hidden, workspace_.scene().path_of(key), &Value::text) > 0;
}

void LessonProgress::check_entry() {
  if (!entry) return;
  const bool right = watch_.offer(step(), *entry);
  verdict = right                                                                            ? "Right."
            : std::abs(*entry / step().number("value") - 1) < 3 * step().number("tolerance") ? "Nearly."
                                                                                             : "Not yet.";
}

void LessonProgress::show_answer() {
  if (step().type() == "measure") {
    entry = step().number("value");
    verdict = {};
    watch_.offer(step(), *entry);
    if (!step().gives("answer")) return;
  }
  workspace_.send(command::Edit{[own = step()](Scene& scene, const Frame&) { apply_changes(own, "answer", scene); }});
  // What has come to rest, or has run its course, might show nothing of the change.
  if (workspace_.frame().report.at_rest || step().flag("restart")) workspace_.send(command::Restart{});
}

void LessonProgress::go_to(std::size_t index) {
  const bool back = index < std::exchange(index_, index);
  ++set_ups_;
  watch_ = {};
  entry.reset();
  verdict = {};
  mistake_.clear();
  const bool restart = back || step().flag("restart");
  // In a file of the user's own, the other keys may be work that is not saved yet.
  const Document& document = workspace_.document;
  const auto set_up = [index, lesson = document.saved(), whole = document.is_built_in()](Scene& scene) {
    set_up_step(scene, lesson, index, whole);
  };
  workspace_.send(command::SetUp{set_up, restart});

  workspace_.tool = ToolKind::grab;
  if (restart) {
    workspace_.following.reset();
    workspace_.view.camera = camera_of(*workspace_.frame().setup);
  }
  if (panel() != SidePanel::none || workspace_.side_panel != SidePanel::edit) workspace_.side_panel = panel();
  workspace_.show_plots = shows_plot();
  const Table& plotted = step_choosing(workspace_.scene(), index, "plot");
  if (plotted.text("plot") != "same") workspace_.take_plot(plotted);
  if (panel() == SidePanel::measure)
    workspace_.measure_page =
        choice_at(workspace_.scene(), index, "panel") == "modes" ? MeasurePage::modes : MeasurePage::probes;
}

void LessonProgress::open_next_lesson() {
  const std::string& name = workspace_.scene()[Section::top].text("next");
  const std::filesystem::path file = find_beside(workspace_.scene().file, name);
  std::error_code ignored;
  workspace_.document.open(std::filesystem::is_regular_file(file, ignored) ? file.string() : name);
}

}  // namespace wobble
