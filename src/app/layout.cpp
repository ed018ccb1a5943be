#include "app/layout.h"

#include <fmt/format.h>

namespace wobble {

Rect Layout::draw(Workspace& workspace, Composer& composer, double frames_a_second) {
  Rect rest{.high = to_glm(ImGui::GetIO().DisplaySize)};
  workspace.view.stacked = ui::narrow() && rest.size().x < rest.size().y;
  // A page can be given any size. In the smallest there is room for the view alone.
  if (!workspace.show_panels || rest.size().x < px(280) || rest.size().y < px(180)) return rest;
  ui::narrow() ? draw_narrow(workspace, composer, rest, frames_a_second)
               : draw_wide(workspace, composer, rest, frames_a_second);
  return rest;
}

void Layout::draw_wide(Workspace& workspace, Composer& composer, Rect& rest, double frames_a_second) {
  const float side = std::min(px(300), 0.36F * rest.size().x);
  ui::begin_bar("top", rest.cut_top(px(40)), theme::raised);
  draw_top_bar(workspace);
  ImGui::End();
  ui::begin_bar("status", rest.cut_bottom(px(26)), theme::raised);
  draw_status(workspace, frames_a_second);
  ImGui::End();
  ui::begin_panel("tuning", rest.cut_left(side));
  tuning_.draw(workspace);
  ImGui::End();
  if (workspace.lesson.active()) {
    ui::begin_panel("lesson", rest.cut_top(std::min(lesson_height(workspace, rest.size().x), 0.4F * rest.size().y)), 0,
                    theme::lesson);
    draw_lesson(workspace);
    ImGui::End();
  }
  ui::begin_bar("timeline", rest.cut_bottom(px(40)));
  draw_timeline(workspace);
  ImGui::End();
  if (workspace.show_plots) {
    const float height = std::min(std::max(px(190), 0.27F * rest.size().y), 0.45F * rest.size().y);
    ui::begin_panel("plots", rest.cut_bottom(height),
                    ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    plots_.draw(workspace);
    ImGui::End();
  }
  if (workspace.side_panel == SidePanel::none) return;
  // Each has a window of its own, which remembers how far it is scrolled.
  ui::begin_panel(fmt::format("side {}", static_cast<int>(workspace.side_panel)).c_str(), rest.cut_right(side));
  draw_side_panel(workspace, composer, workspace.side_panel);
  ImGui::End();
}

void Layout::draw_side_panel(Workspace& workspace, Composer& composer, SidePanel panel) {
  switch (panel) {
    case SidePanel::edit:
      return draw_edit_panel(workspace);
    case SidePanel::compare:
      return draw_compare_panel(workspace);
    case SidePanel::inside:
      return draw_inside_panel(workspace, composer);
    case SidePanel::method:
      return method_.draw(workspace);
    case SidePanel::time:
      return time_.draw(workspace);
    case SidePanel::measure:
      return draw_measure_panel(workspace);
    case SidePanel::none:
      return;
  }
}

}  // namespace wobble
