// Instruments and their readings, the rest shape and its modes, and a fit to data.
#include <fmt/format.h>
#include "app/measuring/reading_text.h"
#include "app/panels/panels.h"
#include "scene/edits.h"

namespace wobble {
namespace {

constexpr std::array<Instrument, 15> instruments{
    {{"Ruler", "distance", "Drag from one place to another. An end on a body goes along with it."},
     {"Protractor", "angle", "Drag from the vertex along the arm. Or click a rigid body, for its own turn."},
     {"Gate", "gate", "Drag across the path of the body that you last clicked, to time it as it passes."},
     {"Position", "position", "Click a point of a body."},
     {"Velocity", "velocity", "Click a point of a body."},
     {"Acceleration", "acceleration", "Click a point of a body."},
     {"Force", "force", "Click a pin, a joint, a spring between bodies, or a collider."},
     {"Tension", "tension", "Click a spring, a rod or a rope."},
     {"Free body", "free_body", "Click a body, to see each force on it."},
     {"Torque", "torque", "Click a joint, a collider, or a body that has pins."},
     {"Spin", "spin", "Click a body."},
     {"Energy", "energy", "Click a body, or else the background for the whole scene."},
     {"Path", "position", "Click a point of a body, to draw its path with a mark for each tenth of a second.", true},
     {"Pressure", "pressure", "Click a place in a liquid."},
     {"Level", "level", "Click a liquid."}}};

void draw_instruments(Workspace& workspace) {
  const float width = ui::share_of_line(3);
  for (std::size_t k = 0; k < instruments.size(); ++k) {
    const Instrument& instrument = instruments[k];
    const bool held = workspace.tool == ToolKind::probe && workspace.instrument.name == instrument.name;
    if (k % 3 > 0) ImGui::SameLine();
    ImGui::BeginDisabled((instrument.type == "pressure" || instrument.type == "level") &&
                         !workspace.frame().model().has_liquid());
    if (ui::button(instrument.name, held ? "" : instrument.help, held, width)) {
      workspace.instrument = instrument;
      workspace.tool = held ? ToolKind::grab : ToolKind::probe;
      workspace.notice.reset();
    }
    ImGui::EndDisabled();
  }
}

// Its words change with each frame, so it goes by the reading's name.
void draw_reading(Workspace& workspace, const std::string& name, std::string_view left, const std::string& right,
                  float width) {
  std::vector<std::string>& curves = workspace.probe_plot.curves;
  const bool plotted = workspace.plot == PlotKind::probes && std::ranges::count(curves, name) > 0;
  ImGui::PushID(name.c_str());
  if (ui::button("", name + (plotted ? "\nClick to take it off the plot." : "\nClick to plot it."), plotted, width))
    plotted ? static_cast<void>(std::erase(curves, name)) : workspace.plot_reading(name, true);
  ImGui::PopID();
  ui::mark("reading " + name);
  const Rect rect = ui::item_rect();
  const float y = rect.centre().y - ImGui::GetFontSize() / 2;
  const float start = rect.high.x - px(6) - ui::text_width(right);
  ui::draw_text({rect.low.x + px(6), y}, left, plotted ? theme::text : theme::muted, start - rect.low.x - px(6));
  ui::draw_text({start, y}, right, theme::text);
}

void draw_probe(Workspace& workspace, std::size_t number) {
  const Frame& frame = workspace.frame();
  const Probe& probe = frame.model().probes()[number];
  const ProbeReading reading = read_probe(frame.model(), frame.state, number);
  const std::span channels = channels_of(probe.kind);
  ImGui::PushID(static_cast<int>(number));
  const float side = ImGui::GetFrameHeight();
  draw_reading(workspace, probe.name, probe.name, reading_text(reading.values[0], 0, channels[0].unit),
               -side - ImGui::GetStyle().ItemSpacing.x);
  ImGui::SameLine();
  if (ui::button("×", "Removes the probe.", false, side)) {
    workspace.send(command::Edit{[name = probe.name](Scene& scene, const Frame&) {
      if (const std::optional<TableId> id = scene.find(Section::probe, name)) remove_table(scene, *id);
    }});
  }
  ui::mark("remove " + probe.name);
  const bool is_vector = channels.size() > 1 && channels[1].suffix == ".x";
  const float width = is_vector ? ui::share_of_line(3) : -side - ImGui::GetStyle().ItemSpacing.x;
  for (std::size_t part = 1; part < channels.size() && probe.fault.empty(); ++part) {
    const auto [suffix, unit] = channels[part];
    if (is_vector && part > 1) ImGui::SameLine();
    const std::string value = suffix == ".count" ? number_text(reading.values[part])
                                                 : reading_text(reading.values[part], is_vector ? reading.values[0] : 0,
                                                                is_vector ? "" : unit);
    draw_reading(workspace, probe.name + std::string(suffix), suffix.substr(1), value, width);
  }
  if (!reading.note.empty()) ui::paragraph(label_for(reading.note) + '.', theme::caution);
  ImGui::PopID();
}

void draw_stopwatch(Workspace& workspace) {
  Stopwatch& watch = workspace.stopwatch;
  const double now = workspace.frame().state.time;
  const bool running = watch.started && !watch.stopped;
  ui::label("Stopwatch", "It goes by the scene's own time, so it follows slow motion and the timeline.");
  if (ui::button(running ? "Stop" : "Start", {}, running, px(64)))
    watch = running ? Stopwatch{watch.started, std::max(now, *watch.started)} : Stopwatch{now};
  ImGui::SameLine();
  ui::text(fmt::format("{:.2f} s", watch.reading(now)));
}

void draw_probes(Workspace& workspace) {
  draw_instruments(workspace);
  ImGui::Separator();
  const std::size_t count = workspace.frame().model().probes().size();
  if (count == 0) ui::paragraph("Choose an instrument, and place it in the view.");
  if (count > 0 && workspace.runs().panes.size() > 1) ui::text("In pane 1:", theme::muted);
  for (std::size_t probe = 0; probe < count; ++probe) draw_probe(workspace, probe);
  ImGui::Separator();
  draw_stopwatch(workspace);
  ui::checkbox(
      "Tension and stress as colour", workspace.view.insight.stress,
      "Springs and ropes go from blue in compression to red in tension. Sheets and solids show the von Mises stress.");
}

}  // namespace

void draw_measure_panel(Workspace& workspace) {
  constexpr std::array pages{"Probes", "Modes", "Fit data"};
  const float width = ui::share_of_line(pages.size());
  for (std::size_t k = 0; k < pages.size(); ++k) {
    if (k > 0) ImGui::SameLine();
    if (ui::button(pages[k], {}, workspace.measure_page == static_cast<MeasurePage>(k), width))
      workspace.measure_page = static_cast<MeasurePage>(k);
  }
  ImGui::Separator();
  switch (workspace.measure_page) {
    case MeasurePage::probes:
      return draw_probes(workspace);
    case MeasurePage::modes:
      return workspace.modes.draw();
    case MeasurePage::fit:
      return workspace.fitting.draw();
  }
}

}  // namespace wobble
