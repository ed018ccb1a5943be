#include <fmt/format.h>

#include "app/chart.h"
#include "app/panels/panels.h"
#include "io/inputs.h"
#include "io/output_file.h"

namespace wobble {

void PlotPanel::draw_controls(Workspace& workspace) {
  ImGui::SetNextItemWidth(-1);
  ImGui::SetNextWindowSizeConstraints({px(220), 0}, {px(220), 1e4F});
  if (ui::begin_combo("plotted quantity", axes_of(workspace.plot, axis_).title)) {
    for (std::size_t index = 0; index < plot_kind_count; ++index) {
      const auto kind = static_cast<PlotKind>(index);
      if (ui::selectable(axes_of(kind, axis_).title, kind == workspace.plot)) workspace.plot = kind;
    }
    ImGui::EndCombo();
  }
  if (workspace.plot == PlotKind::phase) {
    for (int axis = 0; axis < 3; ++axis) {
      if (axis > 0) ImGui::SameLine();
      if (ui::button(axes_of(PlotKind::phase, axis).x_name, {}, axis == axis_, px(36))) axis_ = axis;
    }
    ui::paragraph("Click a particle to follow it.");
  } else {
    ui::checkbox("Log scale", logarithmic_, "Plots the magnitude.");
  }
  bool with_reference = !workspace.runs().references.empty();
  if ((workspace.plot == PlotKind::error || with_reference) &&
      ui::checkbox("Reference run", with_reference,
                   "Starts again beside two hidden runs with much smaller steps, which cost several times as much.")) {
    workspace.send(command::UseReference{with_reference});
  }
  if (ui::button("Export CSV", "Every quantity, for every frame in the history.", false, -1)) {
    const auto save = [&workspace, text = series_as_csv(workspace.view_state().series, workspace.runs())](
                          const std::filesystem::path& path) {
      if (workspace.attempt([&] {
            refuse_to_replace_inputs(path, workspace.scene());
            write_file(path, text);
          }))
        workspace.notify("Saved " + path.string());
    };
    workspace.chooser.ask({"Export the plots", true, {".csv"}, "plots.csv", save});
  }
}

void PlotPanel::draw(Workspace& workspace, Rect rect) {
  ui::begin_panel("plots", rect, ImGuiWindowFlags_NoScrollbar);
  ImGui::BeginChild("controls", {px(150), 0});
  draw_controls(workspace);
  ImGui::EndChild();
  ImGui::SameLine();

  const RunSet& runs = workspace.runs();
  const bool over_time = workspace.plot != PlotKind::phase;
  Chart chart{.axes = axes_of(workspace.plot, axis_), .logarithmic = logarithmic_ && over_time, .over_time = over_time};
  for (std::size_t pane = 0; pane < runs.panes.size(); ++pane) {
    chart.now = std::max(chart.now, runs.panes[pane]->state.time);
    chart.curves.push_back(
        {runs.title_of(pane), to_imgui(pane_colour(pane)),
         curve_of(workspace.view_state().series, pane, workspace.plot, workspace.view_state().probe, axis_)});
  }
  draw_chart(chart);
  if (workspace.plot == PlotKind::error && runs.references.empty()) {
    ui::draw_text(ui::item_rect().centre() - glm::vec2(px(110), px(8)), "Switch the reference run on to see this.",
                  theme::caution);
  } else if (const auto& series = workspace.view_state().series;
             workspace.plot == PlotKind::error && series.back()->panes[0] && !series.back()->panes[0]->error) {
    ui::draw_text(ui::item_rect().centre() - glm::vec2(px(150), px(8)),
                  "No reference now: two runs with small steps disagree.", theme::caution);
  }
  ImGui::End();
}

}  // namespace wobble
