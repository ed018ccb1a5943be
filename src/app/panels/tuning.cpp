// What is always in view: the solver, one body's material, and the world.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/panels/panels.h"
#include "io/platform/system.h"
#include "lab/integrator_titles.h"
#include "sim/integrators/integrator.h"
#include "sim/stepping/island_words.h"

namespace wobble {
namespace {

// The step against the stable step, on a logarithmic scale with the limit three quarters along.
void draw_gauge(const Workspace& workspace, std::string& note) {
  const auto load = [](const SharedFrame& pane) { return pane->report.plan.step / pane->report.plan.stable_step; };
  const SharedFrame riskiest = std::ranges::max(workspace.runs().panes, {}, load);
  const StepPlan& plan = riskiest->report.plan;
  const double ratio = load(riskiest);
  ui::label(
      "Stability",
      "The step in use against the longest that this integrator is estimated to survive. The mark is that limit.");
  ImGui::Dummy({ImGui::CalcItemWidth(), ImGui::GetFrameHeight()});
  ui::mark("stability");
  const Rect rect = ui::item_rect();
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const auto along = [&](double share) { return rect.low.x + rect.size().x * static_cast<float>(share); };
  const float top = rect.high.y - px(5);
  ImU32 colour = ratio > 0.8 ? theme::caution : theme::good;
  if (ratio > 1) colour = theme::danger;
  canvas.AddRectFilled({rect.low.x, top}, to_imgui(rect.high), theme::field, px(2));
  canvas.AddRectFilled({rect.low.x, top}, {along(std::clamp(0.75 + std::log2(ratio) / 8, 0.03, 1.0)), rect.high.y},
                       colour, px(2));
  if (ratio > 0) canvas.AddLine({along(0.75), top - px(2)}, {along(0.75), rect.high.y + px(1)}, theme::text, px(1.5F));
  ui::draw_text(rect.low,
                plan.substeps == 0 ? "at rest"
                : ratio > 0        ? fmt::format("{:.3g} of {:.3g} ms", 1e3 * plan.step, 1e3 * plan.stable_step)
                                   : fmt::format("{:.3g} ms, no limit", 1e3 * plan.step),
                ratio > 1 ? theme::danger : theme::muted, rect.size().x);
  // A note that came or went would move a slider from under the hand.
  const std::string warning = with_integrator_titles(warning_for(riskiest->model(), plan));
  if (!ImGui::IsAnyItemActive() || warning.empty() == note.empty()) note = warning;
  if (!note.empty()) ui::paragraph("Note: " + note + '.', theme::caution);
}

// Of the first pane that asks for the GPU.
void draw_devices(const Workspace& workspace) {
  constexpr std::size_t most_listed = 3;
  const auto& panes = workspace.runs().panes;
  const auto pane = std::ranges::find_if(
      panes, [](const SharedFrame& own) { return own->model().solver.open_device != nullptr && own->report.device; });
  if (pane == panes.end()) return;
  const DeviceReport& report = *(*pane)->report.device;
  ui::paragraph('T' + which_device(report).substr(1) + '.', report.in_software ? theme::caution : theme::muted);
  ui::mark(report.in_software ? "software GPU" : "graphics card");
  std::vector<DeviceReport::Island> islands = report.islands;
  const auto left = std::ranges::stable_partition(
      islands, [](const DeviceReport::Island& island) { return !island.obstacle.empty(); });
  for (const DeviceReport::Island& island : std::span(islands).first(std::min(islands.size(), most_listed))) {
    ui::paragraph(where_it_runs((*pane)->model(), island) + '.',
                  island.obstacle.empty() ? theme::muted : theme::caution);
    ui::mark(island.obstacle.empty() ? "island on the GPU" : "island on the processor");
    ui::tooltip(fmt::format("The last frame took {} dispatches, and moved {:.1f} MB.", report.traffic.dispatches,
                            1e-6 * static_cast<double>(report.traffic.sent + report.traffic.received)));
  }
  if (islands.size() > most_listed)
    ui::paragraph(fmt::format("In all, {} of {} islands are on the GPU.", left.size(), islands.size()));
}

void draw_solver(Workspace& workspace, KeyEditor& editor) {
  const TableId solver{Section::solver, 0};
  const auto any_pane = [&](auto IntegratorType::* trait) {
    return std::ranges::any_of(workspace.runs().panes, [&](const SharedFrame& pane) {
      return static_cast<bool>(pane->model().solver.integrator->*trait);
    });
  };
  ui::heading("Solver");
  editor.row(workspace, {solver, "integrator"});
  ImGui::BeginDisabled(workspace.frame().model().solver.substeps.has_value());
  editor.row(workspace, {solver, "quality"});
  ImGui::EndDisabled();
  editor.row(workspace, {solver, "substeps"});
  if (any_pane(&IntegratorType::iterations)) editor.row(workspace, {solver, "iterations"});
  if (any_pane(&IntegratorType::has_update_order)) editor.row(workspace, {solver, "order"});
  if constexpr (!in_browser) editor.row(workspace, {solver, "device"});
  draw_devices(workspace);
}

// One slider for the strength of gravity, in whatever direction the scene gives it.
void draw_gravity(Workspace& workspace) {
  const KeyPath key{{Section::world, 0}, "gravity"};
  const glm::dvec3 gravity = workspace.scene()[key.table].vector(key.key);
  const glm::dvec3 opened = (*workspace.view_state().opened)[key.table].vector(key.key);
  ui::label("Gravity",
            "The acceleration of free fall: 9.81 on Earth, 1.62 on the Moon. Its direction is under Edit.\nRight-click "
            "to reset it.",
            theme::text);
  if (const auto moved = ui::slider("world.gravity strength", glm::length(gravity), {{0, 30}}, "m/s²")) {
    const glm::dvec3 toward = glm::length(gravity) > 0 ? gravity : opened;
    workspace.set(key, *moved * (glm::length(toward) > 0 ? toward / glm::length(toward) : glm::dvec3(0, -1, 0)) + 0.0);
  }
  if (ImGui::IsItemClicked(ImGuiMouseButton_Right)) workspace.set(key, opened);
}

void draw_liquid(Workspace& workspace, KeyEditor& editor, TableId table) {
  for (const char* key : {"density", "viscosity"}) editor.row(workspace, {table, key});
  editor.row(workspace, {table, "surface_tension"}, "Tension");
}

void draw_poured_liquid(Workspace& workspace, KeyEditor& editor) {
  const auto emitters = workspace.scene().all(Section::emitter);
  const auto poured = std::ranges::find(emitters, "liquid", &Table::form);
  if (poured == emitters.end()) return;
  ui::heading("Poured liquid");
  draw_liquid(workspace, editor, {Section::emitter, static_cast<std::size_t>(poured - emitters.begin())});
}

// The few keys that a scene asks to have at hand.
void draw_featured(Workspace& workspace, KeyEditor& editor) {
  const Scene& scene = workspace.scene();
  std::vector<KeyPath> keys;
  for (const Value& path : scene[Section::top].items("sliders")) {
    try {
      keys.push_back(scene.resolve(path.text(), ""));
    } catch (const InputError&) {
      continue;  // Its table has been deleted or renamed.
    }
  }
  if (!keys.empty()) ui::heading("Try");
  for (const KeyPath& key : keys) {
    const bool vague = key.table.section == Section::force || key.key == "friction" || key.key == "density" ||
                       key.key == "mass" || std::ranges::count(keys, key.key, &KeyPath::key) > 1;
    const std::string last_word = key.key.substr(key.key.rfind('.') + 1);
    const bool named = vague && repeats(key.table.section);
    editor.row(workspace, key, named ? label_for(workspace.scene()[key.table].name() + ' ' + last_word) : "");
  }
}

}  // namespace

void TuningPanel::draw_material(Workspace& workspace, KeyEditor& editor) {
  const auto bodies = workspace.scene().all(Section::body);
  if (bodies.empty()) return;
  if (workspace.selection.section == Section::body) body_ = workspace.selection.index;
  body_ = std::min(body_, bodies.size() - 1);
  const Table& body = bodies[body_];
  if (bodies.size() == 1 && body.type() == "particles" && !body.gives("springs")) return;
  ui::heading("Material");
  if (bodies.size() > 1) {
    ui::label("Body", "Grabbing a body chooses it too.");
    if (ui::begin_combo("tuned body", body.name())) {
      for (std::size_t index = 0; index < bodies.size(); ++index) {
        if (ui::selectable(bodies[index].name(), index == body_, bodies[index].type()))
          workspace.selection = {Section::body, index};
      }
      ImGui::EndCombo();
    }
  }
  if (body.type() == "liquid") return draw_liquid(workspace, editor, {Section::body, body_});
  if (body.type() == "rigid") {
    editor.row(workspace, {{Section::body, body_}, body.gives("mass") ? "mass" : "density"});
    // Against a collider it is the collider's values that count, so a lone body's would do nothing.
    if (workspace.frame().model().sources.size() == 1) return;
    for (const char* key : {"friction", "restitution"}) editor.row(workspace, {{Section::body, body_}, key});
    return;
  }
  if (body.parameter("youngs_modulus") != nullptr) {
    editor.row(workspace, {{Section::body, body_}, "youngs_modulus"}, "Stiffness");
    editor.row(workspace, {{Section::body, body_}, body.type() == "rope" ? "bending_modulus" : "poisson_ratio"},
               body.type() == "rope" ? "Bending" : "");
    return editor.row(workspace, {{Section::body, body_}, "damping"});
  }
  std::vector<std::string> slots;
  for (const char* family : {"stretch", "shear", "bend"}) {
    if (body.parameter(std::string(family) + ".stiffness") != nullptr) slots.emplace_back(family);
  }
  if (std::ranges::count(slots, family_) == 0) family_ = "stretch";
  const auto count = static_cast<float>(slots.size());
  const float width = (ImGui::GetContentRegionAvail().x - (count - 1) * ImGui::GetStyle().ItemSpacing.x) / count;
  for (std::size_t k = 0; slots.size() > 1 && k < slots.size(); ++k) {
    if (k > 0) ImGui::SameLine();
    if (ui::button(label_for(slots[k]), {}, slots[k] == family_, width)) family_ = slots[k];
  }
  editor.row(workspace, {{Section::body, body_}, family_ + ".stiffness"}, "Stiffness");
  editor.row(workspace, {{Section::body, body_}, family_ + ".damping"}, "Damping");
}

void TuningPanel::draw(Workspace& workspace, KeyEditor& editor, Rect rect) {
  ui::begin_panel("tuning", rect);
  const Table& top = workspace.scene()[Section::top];
  ui::title(top.text("title").empty() ? "Untitled" : top.text("title"));
  if (!top.text("description").empty()) ui::paragraph(top.text("description").substr(0, 400));
  ImGui::PushID("featured");
  draw_featured(workspace, editor);
  ImGui::PopID();
  draw_solver(workspace, editor);
  draw_gauge(workspace, note_);
  draw_material(workspace, editor);
  draw_poured_liquid(workspace, editor);
  ui::heading("World");
  draw_gravity(workspace);
  editor.row(workspace, {{Section::world, 0}, "damping"});
  ImGui::End();
}

}  // namespace wobble
