// Every table of the scene, and all the keys of the chosen one.
#include "app/actions.h"
#include "app/panels/panels.h"
#include "io/meshes/mesh_file.h"
#include "io/platform/places.h"
#include "io/scene_files.h"
#include "scene/edits.h"

namespace wobble {
namespace {

void draw_list(Workspace& workspace) {
  const Scene& scene = workspace.scene();
  for (const Section section :
       {Section::body, Section::emitter, Section::collider, Section::force, Section::tie, Section::joint, Section::step,
        Section::world, Section::solver, Section::look, Section::top}) {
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

void draw_add_menu(Workspace& workspace) {
  static const Scene parts = load_scene((data_directory() / "assets/parts.toml").string());
  ImGui::Columns(4, nullptr, false);
  for (const Section section : {Section::body, Section::emitter, Section::collider, Section::force}) {
    ui::title(label_for(name_of(section)));
    for (Table part : parts.all(section)) {
      if (!ui::selectable(label_for(part.name()), false)) continue;
      if (part.gives("mesh"))
        part.set("mesh", std::filesystem::canonical(file_path(parts, part.text("mesh"))).string());
      workspace.add([part](Scene& scene) { add_table(scene, part); });
    }
    if ((section == Section::body || section == Section::collider) && ui::selectable("A model…", false))
      workspace.document.choose_and_import();
    ImGui::NextColumn();
  }
  ImGui::Columns(1);
}

void draw_buttons(Workspace& workspace) {
  const float width = (ImGui::GetContentRegionAvail().x - 2 * ImGui::GetStyle().ItemSpacing.x) / 3;
  if (ui::button("Add", "A body, an emitter, a collider or a force", true, width)) ImGui::OpenPopup("add");
  ImGui::SetNextWindowPos({ImGui::GetIO().DisplaySize.x - px(8), ImGui::GetItemRectMax().y + px(4)}, ImGuiCond_Always,
                          {1, 0});
  ImGui::SetNextWindowSize({px(460), 0});
  if (ImGui::BeginPopup("add")) {
    draw_add_menu(workspace);
    ImGui::EndPopup();
  }
  ImGui::BeginDisabled(!repeats(workspace.selection.section));
  for (const std::string_view name : {"Duplicate", "Delete"}) {
    ImGui::SameLine();
    if (ui::button(name, action(name).hint(), false, width)) action(name).run(workspace);
  }
  ImGui::EndDisabled();
}

}  // namespace

void draw_edit_panel(Workspace& workspace, KeyEditor& editor, Rect rect) {
  ui::begin_panel("edit", rect);
  draw_buttons(workspace);
  ui::begin_list("tables", std::min(px(150), rect.size().y / 3), theme::raised);
  draw_list(workspace);
  ImGui::EndChild();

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
