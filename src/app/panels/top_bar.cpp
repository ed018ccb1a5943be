#include <fmt/format.h>

#include "app/actions.h"
#include "app/panels/panels.h"

namespace wobble {
namespace {

void action_button(Workspace& workspace, std::string_view name, std::string_view help, bool lit) {
  if (!action(name).offered) return;
  if (ui::button(name, fmt::format("{} ({})", help, text_of(action(name).shortcut)), lit)) action(name).run(workspace);
  ImGui::SameLine();
}

void menu_entry(Workspace& workspace, const Action& entry, std::string_view words = {}) {
  if (entry.offered &&
      ui::selectable(words.empty() ? entry.name : words, false, ui::narrow() ? "" : text_of(entry.shortcut)))
    entry.run(workspace);
}

void draw_file_menu(Workspace& workspace) {
  Settings& settings = workspace.document.settings;
  for (const Action& entry : actions()) {
    if (entry.group == "File" && entry.name != "Quit") menu_entry(workspace, entry);
  }
  ImGui::Separator();
  if (ui::narrow()) {
    menu_entry(workspace, action("Frame the scene"));
    menu_entry(workspace, action("Keys"), "Help");
  } else {
    for (const char* name : {"Undo", "Redo", "Keys"}) menu_entry(workspace, action(name));
  }
  ImGui::Separator();
  for (const char* quality : {"auto", "fast", "fine"}) {
    if (!ui::selectable(fmt::format("Graphics: {}", quality), settings.quality == quality,
                        quality == std::string_view("fine") ? "soft shading" : ""))
      continue;
    settings.quality = quality;
    workspace.attempt([&] { settings.save(); });
  }
  if (action("Quit").offered) ImGui::Separator();
  menu_entry(workspace, action("Quit"));
  if (!settings.recent.empty()) ui::heading("Recent");
  for (const std::string& path : std::vector(settings.recent)) {
    ImGui::PushID(path.c_str());
    if (ui::selectable(std::filesystem::path(path).filename().string(), false)) workspace.document.open(path);
    ui::tooltip(without_inner_paths(path));
    ImGui::PopID();
  }
}

void draw_tools(Workspace& workspace) {
  constexpr std::array<std::array<std::string_view, 2>, tool_count> tools{
      {{"Grab", "Drag a body, and let go to throw it"},
       {"Pin", "Click a particle, or drag a rectangle, to pin or unpin. Drag a pin to move it"},
       {"Cut", "Draw across cloth, rope or jelly"},
       {"Throw", "Click to throw a ball or a box"},
       {"Blow", "Hold the button to blow"},
       {"Tie", "Drag from one body to another to join them with a spring or a joint"},
       {"Probe", ""}}};
  const auto chosen = static_cast<std::size_t>(workspace.tool);
  const auto listed = static_cast<std::size_t>(ToolKind::probe);  // That one is taken up in the Measure panel.
  if (!ui::narrow()) {
    for (std::size_t index = 0; index < listed; ++index)
      action_button(workspace, tools[index][0], tools[index][1], index == chosen);
    return;
  }
  ImGui::SetNextItemWidth(std::min(ImGui::GetContentRegionAvail().x, px(120)));
  if (!ui::begin_combo("tool", tools[chosen][0], px(140))) return;
  for (std::size_t index = 0; index < listed; ++index) {
    if (ui::selectable(tools[index][0], index == chosen)) action(tools[index][0]).run(workspace);
  }
  ImGui::EndPopup();
}

void draw_panel_buttons(Workspace& workspace, bool roomy) {
  const bool with_keys = ImGui::GetWindowWidth() > px(1000);
  const bool with_record = roomy || workspace.studio.recording();
  float width = 0;
  for (const std::string_view name :
       {"Record", "Edit", "Measure", "Compare", "Inside", "Method", "Time", "Plots", "Keys"})
    width += action(name).offered && (with_record || name != "Record") && (with_keys || name != "Keys")
                 ? ui::text_width(name) + px(roomy ? 26 : 22)
                 : 0;
  ImGui::SetCursorPosX(std::max(ImGui::GetCursorPosX(), ImGui::GetWindowWidth() - width - px(6)));
  if (with_record)
    action_button(workspace, "Record", workspace.studio.recording() ? "Stop recording" : "Record the view as a film",
                  workspace.studio.recording());
  action_button(workspace, "Edit", "Every part of the scene, and all its keys",
                workspace.side_panel == SidePanel::edit);
  action_button(workspace, "Measure", "Probes, a ruler, modes, and a fit to your own data",
                workspace.side_panel == SidePanel::measure);
  action_button(workspace, "Compare", "Run the scene several ways at once", workspace.side_panel == SidePanel::compare);
  action_button(workspace, "Inside", "Springs, strain, forces and contacts", workspace.side_panel == SidePanel::inside);
  action_button(workspace, "Method", "The integrator's formula, and its stability chart",
                workspace.side_panel == SidePanel::method);
  action_button(workspace, "Time", "Where a frame's time goes", workspace.side_panel == SidePanel::time);
  action_button(workspace, "Plots", "Energy, strain, error and more over time", workspace.show_plots);
  if (with_keys) action_button(workspace, "Keys", "The keys and the mouse", workspace.show_help);
}

}  // namespace

void draw_top_bar(Workspace& workspace) {
  // A smaller window does without the buttons that the File menu repeats.
  const bool roomy = ImGui::GetWindowWidth() > px(1240) && !ui::narrow();
  ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {px(roomy ? 6 : 2), ImGui::GetStyle().ItemSpacing.y});
  action_button(workspace, "Scenes", "Pick a scene", workspace.show_gallery);
  if (ui::button("File")) ImGui::OpenPopup("file");
  if (ui::begin_menu("file", px(260))) {
    draw_file_menu(workspace);
    ImGui::EndPopup();
  }
  ImGui::SameLine();
  for (const auto& [name, possible] :
       {std::pair{"Undo", workspace.view_state().can_undo}, {"Redo", workspace.view_state().can_redo}}) {
    ImGui::BeginDisabled(!possible);
    if (roomy || ui::narrow()) action_button(workspace, name, name, false);
    ImGui::EndDisabled();
  }
  if (!ui::narrow()) ImGui::SetCursorPosX(roomy ? px(280) : ImGui::GetCursorPosX() + px(10));
  draw_tools(workspace);
  if (!ui::narrow()) draw_panel_buttons(workspace, roomy);
  ImGui::PopStyleVar();
}

}  // namespace wobble
