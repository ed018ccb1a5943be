// Every table of the scene, and all the keys of the chosen one.
#include "app/actions.h"
#include "app/panels/panels.h"
#include "io/meshes/mesh_file.h"
#include "io/platform/places.h"
#include "io/scene_files.h"
#include "scene/edits.h"

namespace wobble {
namespace {

std::string title_in_list(const Scene& scene, TableId id) {
  return repeats(id.section) ? scene[id].name() : label_for(id.section == Section::top ? "about" : name_of(id.section));
}

void draw_list(Workspace& workspace) {
  const Scene& scene = workspace.scene();
  for (const Section section :
       {Section::body, Section::emitter, Section::collider, Section::force, Section::tie, Section::joint,
        Section::probe, Section::step, Section::world, Section::solver, Section::look, Section::top}) {
    for (std::size_t index = 0; index < scene.all(section).size(); ++index) {
      const TableId id{section, index};
      ImGui::PushID(static_cast<int>(section));
      if (ui::selectable(title_in_list(scene, id), id == workspace.selection, choice_title(scene[id].type())))
        workspace.selection = id;
      ImGui::PopID();
    }
  }
}

void draw_add_menu(Workspace& workspace) {
  static const Scene parts = load_scene((data_directory() / "assets/parts.toml").string());
  ImGui::Columns(ui::narrow() ? 3 : 4, nullptr, false);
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
    if (!ui::narrow() || section != Section::emitter) ImGui::NextColumn();
  }
  ImGui::Columns(1);
}

void draw_buttons(Workspace& workspace) {
  const float width = ui::share_of_line(3);
  if (ui::button("Add", "A body, an emitter, a collider or a force", true, width)) ImGui::OpenPopup("add");
  if (ui::begin_menu("add", px(460), ui::narrow())) {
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

void draw_keys(Workspace& workspace) {
  const TableId id = workspace.selection;
  std::string_view group;
  for (const Parameter* parameter : workspace.scene()[id].parameters()) {
    // Keys such as stretch.stiffness stand under their first part.
    const std::size_t dot = parameter->key.find('.');
    const std::string_view own_group = dot == std::string_view::npos ? "" : parameter->key.substr(0, dot);
    if (own_group != group) own_group.empty() ? ImGui::Separator() : ui::heading(label_for(own_group));
    group = own_group;
    draw_key_row(workspace, {id, std::string(parameter->key)}, label_for(parameter->key.substr(dot + 1)));
  }
}

}  // namespace

void draw_edit_panel(Workspace& workspace) {
  draw_buttons(workspace);
  if (ui::narrow()) {
    ImGui::SetNextItemWidth(-1);
    if (ui::begin_combo("edited table", title_in_list(workspace.scene(), workspace.selection))) {
      draw_list(workspace);
      ImGui::EndPopup();
    }
    return draw_keys(workspace);
  }
  ui::begin_list("tables", std::min(std::max(px(150), ImGui::GetWindowHeight() / 5), ImGui::GetWindowHeight() / 3),
                 theme::raised);
  draw_list(workspace);
  ImGui::EndChild();
  ImGui::BeginChild("keys");
  draw_keys(workspace);
  ImGui::EndChild();
}

}  // namespace wobble
