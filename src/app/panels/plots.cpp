#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/measuring/charts.h"
#include "app/measuring/range_table.h"
#include "app/panels/panels.h"
#include "io/inputs.h"
#include "io/output_file.h"
#include "scene/words.h"

namespace wobble {
namespace {

void export_table(Workspace& workspace, std::string table) {
  const auto save = [&workspace, text = std::move(table)](const std::filesystem::path& path) {
    const auto write = [&] {
      refuse_to_replace_inputs(path, workspace.scene());
      workspace.fitting.protect(path);
      write_file(path, text);
    };
    if (workspace.attempt(write)) workspace.notify("Saved " + path.string());
  };
  workspace.chooser.ask({"Export the plots", true, {".csv"}, "plots.csv", save});
}

void draw_probe_options(Workspace& workspace) {
  ProbePlot& plot = workspace.probe_plot;
  ImGui::SetNextItemWidth(-1);
  if (ui::begin_combo("plotted against", plot.against.empty() ? "Against time" : "Against " + plot.against)) {
    if (ui::selectable("Time", plot.against.empty())) plot.against.clear();
    for (const ProbeChannel& channel : channels_of(workspace.frame().model().probes())) {
      if (ui::selectable(channel.name, channel.name == plot.against, channel.unit)) plot.against = channel.name;
    }
    ImGui::EndPopup();
  }
  const auto apply = [&](const std::string& text) {
    if (const auto mistake = text.empty() ? std::nullopt : expression_mistake(lower_case(text), "x t"))
      throw InputError("", *mistake);
    plot.formula = text;
  };
  ImGui::SetNextItemWidth(-1);
  ui::value_field("formula", plot.formula, apply, true, plot.against.empty() ? "A formula in t" : "A formula in x");
}

// Empty if it can be drawn.
std::string_view why_no_distance(const Workspace& workspace) {
  if (workspace.runs().references.empty()) return "Switch the reference run on to see this.";
  return workspace.runs().error_of(0) ? "" : "Now two runs with small steps disagree.";
}

}  // namespace

void PlotPanel::draw_choice(Workspace& workspace) const {
  const bool of_probes = workspace.plot == PlotKind::probes;
  std::vector<std::string>& curves = workspace.probe_plot.curves;
  ImGui::SetNextItemWidth(-1);
  const std::string shown =
      of_probes ? fmt::format("{}", fmt::join(curves, ", ")) : std::string(axes_of(workspace.plot, axis_).title);
  if (!ui::begin_combo("plotted quantity", shown.empty() ? "Choose a reading" : shown, px(220))) return;
  for (const ProbeChannel& channel : channels_of(workspace.frame().model().probes())) {
    const bool plotted = of_probes && std::ranges::count(curves, channel.name) > 0;
    if (ui::selectable(channel.name, plotted, channel.unit))
      plotted ? static_cast<void>(std::erase(curves, channel.name)) : workspace.plot_reading(channel.name, true);
  }
  for (std::size_t index = 0; index < plot_kind_count; ++index) {
    const auto kind = static_cast<PlotKind>(index);
    if (ui::selectable(axes_of(kind, axis_).title, kind == workspace.plot)) workspace.plot = kind;
  }
  ImGui::EndPopup();
}

// It asks which, if the plot shows more than the history holds.
void PlotPanel::draw_export(Workspace& workspace) const {
  const auto export_all = [&] { export_table(workspace, series_as_csv(workspace.view_state().series)); };
  if (ui::button("Export CSV", "Every quantity and reading, for every frame in the history.", false, -1))
    workspace.plot == PlotKind::probes || spectrum_ || view_.range ? ImGui::OpenPopup("export") : export_all();
  if (!ui::begin_menu("export", px(240))) return;
  const Chart chart = chart_of(workspace, axis_);
  if (ui::selectable("All readings", false)) export_all();
  if (ui::selectable("These curves", false))
    export_table(workspace, chart_as_csv(shows_spectrum(chart) ? spectrum_chart(chart, view_.range) : chart));
  if (view_.range && ui::selectable("The range's figures", false))
    export_table(workspace, RangeTable(chart, view_).as_csv());
  ImGui::EndPopup();
}

void PlotPanel::draw_options(Workspace& workspace) {
  if (workspace.plot == PlotKind::phase) {
    const float width = ui::share_of_line(3);
    for (int axis = 0; axis < 3; ++axis) {
      if (axis > 0) ImGui::SameLine();
      if (ui::button(axes_of(PlotKind::phase, axis).x_name, {}, axis == axis_, width)) axis_ = axis;
    }
    ui::paragraph("Click a particle to follow it.");
  } else {
    if (workspace.plot == PlotKind::probes) draw_probe_options(workspace);
    ui::checkbox("Log scale", logarithmic_, "Plots the magnitude.");
    ImGui::SameLine();
    ui::checkbox("Spectrum", spectrum_, "The frequencies in the chosen range, or else in all of the curve.");
  }
  bool with_reference = !workspace.runs().references.empty();
  if ((workspace.plot == PlotKind::error || with_reference) &&
      ui::checkbox("Reference run", with_reference,
                   "Starts again beside two hidden runs with much smaller steps, which cost several times as much.")) {
    workspace.send(command::UseReference{with_reference});
  }
  draw_export(workspace);
}

void PlotPanel::draw_chart(const Workspace& workspace, glm::vec2 size) {
  const ViewState& view_state = workspace.view_state();
  const decltype(viewed_) viewed{view_state.openings,
                                 workspace.plot,
                                 logarithmic_,
                                 axis_,
                                 view_state.runs.panes.size(),
                                 workspace.probe_plot.curves,
                                 workspace.probe_plot.against};
  if (std::exchange(viewed_, viewed) != viewed) view_ = spectrum_view_ = {};
  // Each step of a lesson begins with the plain curve.
  if (std::exchange(set_ups_, workspace.lesson.set_ups()) != workspace.lesson.set_ups())
    std::tie(spectrum_, view_.range) = std::pair(false, std::nullopt);
  Chart chart = chart_of(workspace, axis_);
  chart.logarithmic = logarithmic_ && workspace.plot != PlotKind::phase;
  const RangeTable table(chart, view_);
  // The axis must not move under a drag.
  if (!ImGui::IsMouseDown(ImGuiMouseButton_Left))
    table_width_ = view_.range && !ui::narrow() ? std::min(table.width() + px(10), 0.55F * size.x) : 0;
  size.x -= table_width_;
  Rect plane;
  if (shows_spectrum(chart)) {
    Chart spectrum = spectrum_chart(chart, view_.range);
    spectrum.logarithmic = logarithmic_;
    plane = spectrum_view_.draw(spectrum, size);
  } else {
    plane = view_.draw(chart, size);
  }
  if (table_width_ > 0) {
    ImGui::SameLine(0, px(10));
    ImGui::BeginChild("figures", {0, 0}, false, ImGuiWindowFlags_HorizontalScrollbar);
    table.draw();
    ImGui::EndChild();
  } else if (view_.range && ui::narrow()) {
    table.draw();
  }
  if (workspace.plot == PlotKind::error) ui::draw_centred(plane, why_no_distance(workspace), theme::caution);
}

void PlotPanel::draw(Workspace& workspace) {
  if (ui::narrow()) {
    draw_chart(workspace,
               {ImGui::GetContentRegionAvail().x, std::clamp(0.6F * ImGui::GetWindowHeight(), px(150), px(280))});
    draw_choice(workspace);
    return draw_options(workspace);
  }
  ImGui::BeginChild("controls", {px(196), 0});
  draw_choice(workspace);
  draw_options(workspace);
  ImGui::EndChild();
  ImGui::SameLine(0, px(12));
  draw_chart(workspace, to_glm(ImGui::GetContentRegionAvail()));
}

}  // namespace wobble
