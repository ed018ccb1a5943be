#include "app/workspace.h"

#include "app/window.h"
#include "io/platform/places.h"
#include "lab/free_place.h"

namespace wobble {

std::string without_inner_paths(std::string text) {
  const auto leave_out = [&](const std::string& folder, bool numbered) {
    for (std::size_t at = 0; (at = text.find(folder, at)) != std::string::npos;) {
      text.erase(at, folder.size());
      const std::size_t end = text.find_first_not_of("0123456789", at);
      if (numbered && end != std::string::npos && end > at && text[end] == '/') text.erase(at, end + 1 - at);
    }
  };
  leave_out((data_directory() / "scenes" / "").string(), false);
  if (in_browser) leave_out((pictures_directory() / "").string(), true);
  return text;
}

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
  if (runs().stopped() || view_state().scene != old->view_state.scene) hidden_troubles.reset();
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

std::optional<Trouble> Workspace::trouble(std::size_t pane) const {
  return hidden_troubles[pane] ? std::nullopt : trouble_in(frame(pane));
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
  send(command::Edit{[change](Scene& edited, const Frame& now) {
    const Scene before = edited;
    change(edited);
    for (const Section section : repeating_sections) {
      if (const std::size_t count = before.all(section).size(); edited.all(section).size() > count)
        move_to_free_place(edited, {section, count}, now);
    }
  }});
}

void Workspace::select_shown(const Frame& frame, TableId id) {
  selection = scene().find(id.section, frame.scene()[id].name()).value_or(selection);
}

void Workspace::greet_scene() {
  document.begin();
  following.reset();
  const Table& compare = scene()[Section::compare];
  view = view_of(*frame().setup);
  show_plots = plot_named(compare.text("plot")).has_value();
  probe_plot = {};
  take_plot(compare);
  stopwatch = {};
  fitting.begin();
  if (tool == ToolKind::probe) tool = ToolKind::grab;
  selection = {scene().all(Section::body).empty() ? Section::emitter : Section::body, 0};
  if (!scene().has(selection)) selection = {Section::world, 0};
  lesson.begin();
}

void Workspace::plot_reading(const std::string& name, bool beside) {
  if (!beside || plot != PlotKind::probes) probe_plot = {};
  probe_plot.curves.push_back(name);
  plot = PlotKind::probes;
  // On a phone the plot would take the place of the panel that is in use.
  show_plots = show_plots || !ui::narrow();
}

void Workspace::take_plot(const Table& table) {
  plot = plot_named(table.text("plot")).value_or(plot == PlotKind::probes ? PlotKind::energy : plot);
  if (table.text("plot") == "probes") probe_plot = probe_plot_of(table);
}

void Workspace::notify(std::string text, bool error) {
  notice = {without_inner_paths(std::move(text)), error,
            Publication::Clock::now() + std::chrono::seconds(error ? 12 : 4)};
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
