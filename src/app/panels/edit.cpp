// Every table of the scene, and all the keys of the chosen one.
#include "app/panels/panels.h"

namespace wobble {
namespace {

void draw_list(Workspace& workspace) {
  const Scene& scene = workspace.scene();
  for (const Section section : {Section::body, Section::emitter, Section::collider, Section::force, Section::world,
                                Section::solver, Section::look, Section::top}) {
    for (std::size_t index = 0; index < scene.all(section).size(); ++index) {
      const TableId id{section, index};
      const std::string_view setting = section == Section::top ? "about" : name_of(section);
      ImGui::PushID(static_cast<int>(section));
      if (ui::selectable(repeats(section) ? scene[id].name() : label_for(setting), id == workspace.selection,
                         scene[id].type()))
        workspace.selection = id;
      ImGui::PopID();
    }
  }
}

}  // namespace

void draw_edit_panel(Workspace& workspace, KeyEditor& editor, Rect rect) {
  ui::begin_panel("edit", rect);
  ImGui::PushStyleColor(ImGuiCol_ChildBg, theme::raised);
  ImGui::BeginChild("tables", {0, std::min(px(172), rect.size().y / 3)}, false,
                    ImGuiWindowFlags_AlwaysUseWindowPadding);
  draw_list(workspace);
  ImGui::EndChild();
  ImGui::PopStyleColor();

  ImGui::BeginChild("keys");
  const TableId id = workspace.selection;
  std::string_view group;
  for (const Parameter* parameter : workspace.scene()[id].parameters()) {
    if (parameter->key == "version") continue;
    // Keys such as stretch.stiffness stand under their first part.
    const std::size_t dot = parameter->key.find('.');
    const std::string_view own_group = dot == std::string_view::npos ? "" : parameter->key.substr(0, dot);
    if (own_group != group) own_group.empty() ? ImGui::Separator() : ui::heading(label_for(own_group));
    group = own_group;
    editor.row(workspace, {id, std::string(parameter->key)}, label_for(parameter->key.substr(dot + 1)));
  }
  ImGui::EndChild();
  ImGui::End();
}

}  // namespace wobble
