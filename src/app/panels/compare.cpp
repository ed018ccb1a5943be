// Chooses what the panes differ in.
#include <fmt/format.h>

#include <algorithm>

#include "app/panels/panels.h"
#include "lab/values_in_force.h"
#include "scene/words.h"

namespace wobble {
namespace {

// Some values worth comparing, around the one in use.
Variation propose(const Workspace& workspace, const KeyPath& key) {
  const Table& table = workspace.scene()[key.table];
  const Parameter& parameter = *table.parameter(key.key);
  Variation variation{workspace.scene().path_of(key)};
  std::vector<Value>& values = variation.values;
  if (key.key == "integrator") {
    values = {"newton", "xpbd", "symplectic_euler", "implicit_euler"};
  } else if (parameter.kind == Kind::flag) {
    values = {false, true};
  } else if (parameter.kind == Kind::choice) {
    for (const std::string_view word : split_words(parameter.words)) values.emplace_back(std::string(word));
  } else if (parameter.kind == Kind::whole_or_auto) {
    values = {1, 4, 16, 64};
  } else if (parameter.kind == Kind::number || parameter.kind == Kind::whole) {
    const std::optional<ValueInForce> derived = value_in_force(workspace.frame(), key);
    const double now =
        derived && derived->value ? derived->value->number() : table.optional_number(key.key).value_or(0);
    const double base = now != 0 ? now : parameter.slider.high / 8;
    const bool room_above = 8 * base <= parameter.allowed.high;
    for (const double factor : {1, 2, 4, 8}) {
      const double value = std::max(base * factor / (room_above ? 1 : 8), parameter.allowed.low);
      values.emplace_back(parameter.kind == Kind::whole ? std::round(value) : value);
    }
  } else if (const Value* now = table.find(key.key)) {
    values = {*now, *now};
  }
  if (values.size() > most_panes) values.erase(values.begin() + most_panes, values.end());
  return variation;
}

bool can_vary(const Workspace& workspace, const KeyPath& key) {
  const Parameter* parameter =
      workspace.scene().has(key.table) ? workspace.scene()[key.table].parameter(key.key) : nullptr;
  return parameter != nullptr && is_offered(*parameter) && key.key != "name" && key.key != "type" &&
         key.key != "frame_rate" && propose(workspace, key).values.size() > 1;
}

void draw_shortcuts(Workspace& workspace) {
  const std::string& path = workspace.view_state().variation.path;
  const TableId body = workspace.selection.section == Section::body ? workspace.selection : TableId{Section::body, 0};
  const float width = ui::share_of_line(2);
  const auto offer = [&](std::string_view name, const KeyPath& key) {
    const bool possible = can_vary(workspace, key);
    const bool lit = possible && path == workspace.scene().path_of(key);
    ImGui::BeginDisabled(!possible);
    if (ui::button(name, {}, lit, width) && !lit) workspace.send(command::Compare{propose(workspace, key)});
    ImGui::EndDisabled();
  };
  offer("Four integrators", {{Section::solver, 0}, "integrator"});
  ImGui::SameLine();
  offer("Four stiffnesses",
        {body, can_vary(workspace, {body, "youngs_modulus"}) ? "youngs_modulus" : "stretch.stiffness"});
  offer("Four step sizes", {{Section::solver, 0}, "substeps"});
  ImGui::SameLine();
  if constexpr (!in_browser) offer("Both devices", {{Section::solver, 0}, "device"});
  if (ui::button("One view", {}, path.empty(), ImGui::GetContentRegionAvail().x)) workspace.send(command::Compare{});
}

void draw_values(Workspace& workspace, const KeyPath& key) {
  const Variation& variation = workspace.view_state().variation;
  const Table& table = workspace.scene()[key.table];
  const Parameter* parameter = table.parameter(key.key);  // Null for a group of keys.
  Variation next = variation;
  for (std::size_t pane = 0; pane < variation.values.size(); ++pane) {
    const std::string name = fmt::format("Pane {}", pane + 1);
    const std::string text = plain_text(variation.values[pane]);
    ui::label(name, {}, to_imgui(pane_colour(pane)));
    if (parameter != nullptr && parameter->kind == Kind::choice) {
      if (const auto chosen = choose_option(name, *parameter, text)) next.values[pane] = *chosen;
      continue;
    }
    ui::value_field(name, text, [&](const std::string& typed) {
      const Scene& scene = workspace.scene();
      const Value value = parameter != nullptr ? typed_value(scene, key, typed) : scene.typed_value(key, typed);
      Table(table).set(key.key, value);
      next.values[pane] = value;
    });
  }
  ui::label("Panes");
  const float width = ui::share_of_line(3);
  for (std::size_t count = 2; count <= most_panes; ++count) {
    if (count > 2) ImGui::SameLine();
    if (ui::button(std::to_string(count), {}, count == variation.values.size(), width))
      next.values.resize(count, variation.values.back());
  }
  if (next != variation) workspace.send(command::Compare{next});
  ui::checkbox("Overlay them as ghosts", workspace.view.overlay);
}

}  // namespace

void draw_compare_panel(Workspace& workspace) {
  if (!ui::narrow()) ui::title("Compare");
  ui::paragraph("The panes start together and share the clock and the camera. A drag in one acts in all.");
  ImGui::Spacing();
  draw_shortcuts(workspace);
  const Scene& scene = workspace.scene();
  const std::string& path = workspace.view_state().variation.path;
  const std::optional<KeyPath> key = path.empty() ? std::nullopt : std::optional(scene.resolve(path, ""));
  ui::heading("They differ in");
  ImGui::SetNextItemWidth(-1);
  if (ui::begin_combo("varied key", key ? fmt::format("{}: {}", table_title(scene, key->table), label_for(key->key))
                                        : "Choose any key")) {
    draw_key_menu(
        scene,
        std::array{Section::solver, Section::world, Section::body, Section::emitter, Section::collider, Section::force},
        [&](const KeyPath& any) {
          if (can_vary(workspace, any) && ui::selectable(label_for(any.key), false))
            workspace.send(command::Compare{propose(workspace, any)});
        });
    ImGui::EndPopup();
  }
  if (key) draw_values(workspace, *key);
}

}  // namespace wobble
