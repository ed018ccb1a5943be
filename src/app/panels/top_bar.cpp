#include <fmt/core.h>

#include "app/actions.h"
#include "app/panels/panels.h"

namespace wobble {
namespace {

void action_button(Workspace& workspace, std::string_view name, std::string_view help, bool lit) {
  if (ui::button(name, fmt::format("{} ({})", help, action(name).shortcut_text()), lit)) action(name).run(workspace);
  ImGui::SameLine();
}

}  // namespace

void draw_top_bar(Workspace& workspace, Rect rect) {
  ImGui::PushStyleColor(ImGuiCol_WindowBg, theme::raised);
  ui::begin_panel("top", rect, ImGuiWindowFlags_NoScrollbar);
  ImGui::PopStyleColor();
  ImGui::SetCursorPosY((rect.size().y - ImGui::GetFrameHeight()) / 2);
  action_button(workspace, "Scenes", "Pick a scene", workspace.show_gallery);

  float width = 0;
  for (const std::string_view name : {"Edit", "Compare", "Inside", "Plots", "Keys"})
    width += ui::text_width(name) + px(26);
  ImGui::SetCursorPosX(std::max(ImGui::GetCursorPosX(), rect.size().x - width - px(6)));
  action_button(workspace, "Edit", "Every part of the scene, and all its keys",
                workspace.side_panel == SidePanel::edit);
  action_button(workspace, "Compare", "Run the scene several ways at once", workspace.side_panel == SidePanel::compare);
  action_button(workspace, "Inside", "Springs, strain, forces and contacts", workspace.side_panel == SidePanel::inside);
  action_button(workspace, "Plots", "Energy, strain, error and more over time", workspace.show_plots);
  action_button(workspace, "Keys", "The keys and the mouse", workspace.show_help);
  ImGui::End();
}

}  // namespace wobble
