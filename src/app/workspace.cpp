#include "app/workspace.h"

#include "app/window.h"

namespace wobble {

Workspace::Workspace(const Start& start, int threads) : runner_(start, threads, Window::wake), news_(runner_.latest()) {
  greet_scene();
}

bool Workspace::refresh() {
  if (const bool wanted = show_panels && side_panel == SidePanel::time; std::exchange(profiling_, wanted) != wanted)
    runner_.send(command::Profile{wanted});
  runner_.poll();
  settled_ = !runner_.busy();
  const std::shared_ptr<const Publication> old = std::exchange(news_, runner_.latest());
  if (view_state().openings != old->view_state.openings) greet_scene();
  if (view_state().refusals != old->view_state.refusals) notify(view_state().refusal, true);
  if (before_adding_ && settled_) {
    for (const Section section : repeating_sections) {
      if (scene().all(section).size() > before_adding_->all(section).size())
        selection = {section, scene().all(section).size() - 1};
    }
    before_adding_.reset();
  }
  if (!scene().has(selection))
    selection = scene().has({Section::body, 0}) ? TableId{Section::body, 0} : TableId{Section::world, 0};
  return news_ != old;
}

void Workspace::send(Command command) {
  runner_.send(std::move(command));
  in_gesture_ = true;
  settled_ = false;
}

void Workspace::end_gesture() {
  if (std::exchange(in_gesture_, false)) runner_.send(command::EndGesture{});
}

void Workspace::add(const std::function<void(Scene&)>& change) {
  before_adding_ = scene();
  side_panel = SidePanel::edit;
  send(command::Edit{[change](Scene& edited, const Frame&) { change(edited); }});
}

void Workspace::select_shown(const Frame& frame, TableId id) {
  selection = scene().find(id.section, frame.scene()[id].name()).value_or(selection);
}

void Workspace::greet_scene() {
  document.begin();
  following.reset();
  const Table& compare = scene()[Section::compare];
  view = view_of(*frame().setup);
  show_plots = compare.choice("plot") > 0;
  if (show_plots) plot = static_cast<PlotKind>(compare.choice("plot") - 1);
  selection = {scene().all(Section::body).empty() ? Section::emitter : Section::body, 0};
  if (!scene().has(selection)) selection = {Section::world, 0};
}

void Workspace::notify(std::string text, bool error) {
  notice = {std::move(text), error, Publication::Clock::now() + std::chrono::seconds(error ? 12 : 4)};
}

bool Workspace::attempt(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const std::runtime_error& error) {
    notify(error.what(), true);
    return false;
  }
}

}  // namespace wobble
