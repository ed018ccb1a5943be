// What is always in view: the solver, one body's material, and the world.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/panels/panels.h"
#include "sim/integrators/integrator.h"
#include "sim/stepping/island_words.h"

namespace wobble {
namespace {

// The step against the stable step, on a logarithmic scale with the limit three quarters along.
void draw_gauge(const Frame& frame) {
  const std::optional<Stability> stability = stability_of(frame);
  const double ratio = stability ? stability->load() : 0;
  ui::label(
      "Stability",
      "The step in use against the longest that this integrator is estimated to survive. The mark is that limit.");
  ImGui::Dummy({ImGui::CalcItemWidth(), ImGui::GetFrameHeight()});
  ui::mark("stability");
  const bool blows_up = stability && stability->doubling_time() < quick_doubling;
  if (blows_up) ui::mark("step too long");
  const Rect rect = ui::item_rect();
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const auto along = [&](double share) { return rect.low.x + rect.size().x * static_cast<float>(share); };
  const glm::vec2 corner(rect.low.x, rect.centre().y - px(12));
  const float top = corner.y + px(19);
  const float bottom = top + px(5);
  ImU32 colour = ratio > 0.8 ? theme::caution : theme::good;
  if (blows_up) colour = theme::danger;
  canvas.AddRectFilled({rect.low.x, top}, {rect.high.x, bottom}, theme::field, px(2));
  canvas.AddRectFilled({rect.low.x, top}, {along(std::clamp(0.75 + std::log2(ratio) / 8, 0.03, 1.0)), bottom}, colour,
                       px(2));
  if (ratio > 0) canvas.AddLine({along(0.75), top - px(2)}, {along(0.75), bottom + px(1)}, theme::text, px(1.5F));
  const StepPlan& plan = frame.report.plan;
  const std::string text =
      ratio > 0 ? fmt::format("{} of {} ms", number_text(1e3 * stability->plan.step, 3),
                              number_text(1e3 * stability->stable_step, 3))
      : plan.substeps == 0
          ? "at rest"
          : fmt::format("{} ms, no limit", number_text(1e3 / frame.model().solver.frame_rate / plan.substeps, 3));
  ui::draw_text(corner, text, ratio > 1 ? colour : theme::muted, rect.size().x);
}

// Of stability it says only what the estimate bears out, and not what the gauge shows already.
std::string solver_warning(const Frame& frame) {
  StepPlan plan = frame.report.plan;
  if (const std::optional<Stability> stability = stability_of(frame)) {
    plan.stable_step = plan.step;
    if (plan.limit == StepLimit::stability) plan.capped = plan.capped && stability->load() > 1;
  }
  return with_integrator_titles(warning_for(frame.model(), plan));
}

// Of the pane that is nearest to its limit.
void draw_stability(const Workspace& workspace, std::string& note) {
  const SharedFrame riskiest = std::ranges::max(workspace.runs().panes, {}, [](const SharedFrame& pane) {
    const std::optional<Stability> stability = stability_of(*pane);
    return stability ? stability->load() : 0;
  });
  draw_gauge(*riskiest);
  // A note that came or went would move a slider from under the hand.
  const std::string warning = solver_warning(*riskiest);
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

// What auto has chosen. Islands that take one method for one reason share a line.
void draw_methods(const Workspace& workspace) {
  constexpr std::size_t most_listed = 3;
  const Frame& frame = workspace.frame();
  std::vector<IslandMethod> groups;
  for (const IslandMethod& island : *frame.report.methods) {
    if (island.choice.reason.empty()) continue;
    const auto group = std::ranges::find(groups, island.choice, &IslandMethod::choice);
    if (group == groups.end()) {
      groups.push_back(island);
    } else {
      group->sources.insert(group->sources.end(), island.sources.begin(), island.sources.end());
    }
  }
  for (const IslandMethod& group : std::span(groups).first(std::min(groups.size(), most_listed))) {
    ui::paragraph(with_integrator_titles(what_it_takes(frame.model(), group)) + '.');
    ui::mark(fmt::format("chosen {}", group.choice.integrator->name));
  }
}

void draw_solver(Workspace& workspace) {
  const TableId solver{Section::solver, 0};
  const auto any_pane = [&](const auto& holds) {
    return std::ranges::any_of(workspace.runs().panes,
                               [&](const SharedFrame& pane) { return holds(*pane->model().solver.integrator); });
  };
  ui::heading("Solver");
  draw_key_row(workspace, {solver, "integrator"});
  draw_methods(workspace);
  ImGui::BeginDisabled(workspace.frame().model().solver.substeps.has_value());
  draw_key_row(workspace, {solver, "quality"});
  ImGui::EndDisabled();
  draw_key_row(workspace, {solver, "substeps"});
  if (any_pane([](const IntegratorType& type) { return type.iterations > 0; }))
    draw_key_row(workspace, {solver, "iterations"});
  if (any_pane([](const IntegratorType& type) { return type.family == Family::projection; }))
    draw_key_row(workspace, {solver, "order"});
  draw_key_row(workspace, {solver, "device"});
  draw_devices(workspace);
}

void draw_liquid(Workspace& workspace, TableId table) {
  for (const char* key : {"density", "viscosity"}) draw_key_row(workspace, {table, key});
  draw_key_row(workspace, {table, "surface_tension"}, "Tension");
}

void draw_poured_liquid(Workspace& workspace) {
  const auto emitters = workspace.scene().all(Section::emitter);
  const auto poured = std::ranges::find(emitters, "liquid", &Table::form);
  if (poured == emitters.end()) return;
  ui::heading("Poured liquid");
  draw_liquid(workspace, {Section::emitter, static_cast<std::size_t>(poured - emitters.begin())});
}

// The few keys that a scene asks to have at hand.
void draw_featured(Workspace& workspace) {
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
    draw_key_row(workspace, key, named ? label_for(workspace.scene()[key.table].name() + ' ' + last_word) : "");
  }
}

}  // namespace

void TuningPanel::draw_material(Workspace& workspace) {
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
        if (ui::selectable(bodies[index].name(), index == body_, choice_title(bodies[index].type())))
          workspace.selection = {Section::body, index};
      }
      ImGui::EndPopup();
    }
  }
  if (body.type() == "liquid") return draw_liquid(workspace, {Section::body, body_});
  if (body.type() == "rigid") {
    draw_key_row(workspace, {{Section::body, body_}, body.gives("mass") ? "mass" : "density"});
    // Against a collider it is the collider's values that count, so a lone body's would do nothing.
    if (workspace.frame().model().sources.size() == 1) return;
    for (const char* key : {"friction", "restitution"}) draw_key_row(workspace, {{Section::body, body_}, key});
    return;
  }
  if (body.parameter("youngs_modulus") != nullptr) {
    draw_key_row(workspace, {{Section::body, body_}, "youngs_modulus"}, "Stiffness");
    draw_key_row(workspace, {{Section::body, body_}, body.type() == "rope" ? "bending_modulus" : "poisson_ratio"},
                 body.type() == "rope" ? "Bending" : "");
    return draw_key_row(workspace, {{Section::body, body_}, "damping"});
  }
  std::vector<std::string> slots;
  for (const char* family : {"stretch", "shear", "bend"}) {
    if (body.parameter(std::string(family) + ".stiffness") != nullptr) slots.emplace_back(family);
  }
  if (std::ranges::count(slots, family_) == 0) family_ = "stretch";
  const float width = ui::share_of_line(slots.size());
  for (std::size_t k = 0; slots.size() > 1 && k < slots.size(); ++k) {
    if (k > 0) ImGui::SameLine();
    if (ui::button(label_for(slots[k]), {}, slots[k] == family_, width)) family_ = slots[k];
  }
  draw_key_row(workspace, {{Section::body, body_}, family_ + ".stiffness"}, "Stiffness");
  draw_key_row(workspace, {{Section::body, body_}, family_ + ".damping"}, "Damping");
}

void TuningPanel::draw(Workspace& workspace) {
  const Table& top = workspace.scene()[Section::top];
  ui::title(top.text("title").empty() ? "Untitled" : top.text("title"));
  if (!top.text("description").empty()) ui::paragraph(top.text("description").substr(0, 400));
  ImGui::PushID("featured");
  draw_featured(workspace);
  ImGui::PopID();
  draw_solver(workspace);
  draw_stability(workspace, note_);
  draw_material(workspace);
  draw_poured_liquid(workspace);
  ui::heading("World");
  draw_gravity_row(workspace);
  draw_key_row(workspace, {{Section::world, 0}, "damping"});
}

}  // namespace wobble
