// Switches for seeing inside, and one particle's numbers.
#include <fmt/format.h>

#include "app/panels/panels.h"
#include "sim/diagnostics/crossings.h"

namespace wobble {
namespace {

void keyed_switch(std::string_view name, bool& value, const glm::vec3& colour, std::string_view help) {
  const float right = ImGui::GetCursorScreenPos().x + ImGui::GetContentRegionAvail().x;
  ui::checkbox(name, value, help);
  const float y = ui::item_rect().centre().y;
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  canvas.AddRectFilled({right - px(40), y - px(7)}, {right, y + px(7)}, IM_COL32(222, 225, 230, 255), px(4));
  canvas.AddLine({right - px(34), y}, {right - px(6), y}, to_imgui(colour), px(3));
}

void figure(std::string_view name, const std::string& value, std::string_view help = {}) {
  ui::label(name, help);
  ImGui::AlignTextToFramePadding();
  ui::text(value);
}

// All three share the prefix that suits the largest, so that none needs an exponent.
void vector_figure(std::string_view name, std::string_view unit, const glm::vec4& vector, std::string_view help = {}) {
  constexpr std::array<std::string_view, 6> prefixes{"n", "µ", "m", "", "k", "M"};
  const double largest = std::max({std::abs(vector.x), std::abs(vector.y), std::abs(vector.z)});
  const double thousands =
      largest > 1e-9 && (largest < 0.1 || largest >= 1000) ? std::floor(std::log10(largest) / 3) : 0;
  const int power = static_cast<int>(std::clamp(thousands, -3.0, 2.0));
  const double scale = std::pow(1000.0, -power);
  const int decimals = largest * scale >= 100 ? 1 : largest * scale >= 10 ? 2 : 3;
  ui::label(fmt::format("{}, {}{}", name, prefixes.at(power + 3), unit), help);
  const glm::vec2 corner = to_glm(ImGui::GetCursorScreenPos());
  const float column = ImGui::GetContentRegionAvail().x / 3;
  for (int axis = 0; axis < 3; ++axis) {
    const double unit_of_last = std::pow(10.0, -decimals);
    const std::string text =
        fmt::format("{:.{}f}", std::round(vector[axis] * scale / unit_of_last) * unit_of_last + 0.0, decimals);
    ui::draw_text(corner + glm::vec2(static_cast<float>(axis + 1) * column - ui::text_width(text),
                                     ImGui::GetStyle().FramePadding.y),
                  text, theme::text);
  }
  ImGui::Dummy({0, ImGui::GetFrameHeight()});
}

void draw_liquid_switch(LiquidView& view, const Looks& looks) {
  constexpr std::array names{"Surface", "Particles", "Speed", "Pressure"};
  ui::label("Liquid", "As its surface, or as particles. Speed and pressure go from blue at zero to red.");
  if (ui::begin_combo("liquid view", names[static_cast<std::size_t>(view)])) {
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (ui::selectable(names[k], k == static_cast<std::size_t>(view))) view = static_cast<LiquidView>(k);
    }
    ImGui::EndPopup();
  }
  if (view == LiquidView::speed) figure("Reddest at", number_text(looks.reddest_speed, 2) + " m/s");
  if (view == LiquidView::pressure) figure("Reddest at", fmt::format("{:.0f} Pa", looks.reddest_pressure));
}

void draw_inspector(const Workspace& workspace, Composer& composer) {
  const Frame& frame = workspace.frame();
  const ParticleId id = workspace.view_state().inspected;
  const std::optional<Index> found = find_particle(frame.model(), frame.state, id);
  if (!found) {
    ui::heading("Particle");
    return ui::paragraph("Click a particle to see its numbers.");
  }
  const Index i = *found;
  const Particles& particles = frame.state.particles;
  const Examination& forces = composer.forces_in(workspace.runs(), 0);
  ui::heading(fmt::format("Particle {} of {}{}", id.index, frame.model().sources[id.source].name,
                          workspace.runs().panes.size() > 1 ? ", in pane 1" : ""));
  ui::mark("inspector");
  figure("Mass",
         fmt::format("{} kg{}", number_text(particles.mass[i]), particles.position[i].w == 0 ? ", driven" : ""));
  vector_figure("Position", "m", particles.position[i]);
  vector_figure("Velocity", "m/s", particles.velocity[i]);
  vector_figure("Force", "N", forces.applied[i], "From gravity, its elements and the scene's forces.");
  vector_figure("Contact", "N", forces.contact[i], "From colliders and other particles.");
  if (i < frame.state.first_emitted()) {
    figure("Strain", number_text(100 * particle_strains(frame)[i], 3) + '%', "The largest among its stretch edges.");
  } else if (frame.model().is_liquid(id.source)) {
    figure("Pressure", fmt::format("{:.0f} Pa", particles.pressure[i]), "Above that of the air.");
  } else {
    figure("Age", fmt::format("{:.2f} s", frame.state.time - frame.state.births[i - frame.state.first_emitted()].time));
  }
}

}  // namespace

void draw_inside_panel(Workspace& workspace, Composer& composer) {
  InsightOptions& options = workspace.view.insight;
  if (!ui::narrow()) ui::title("Inside");
  keyed_switch("Stretch springs", options.slots[0], slot_colours[0],
               "Between neighbours; in triangle cloth, the threads.");
  keyed_switch("Shear springs", options.slots[1], slot_colours[1],
               "Along diagonals; in triangle cloth, the triangles.");
  keyed_switch("Bend springs", options.slots[2], slot_colours[2], "Across one particle; for a hinge, from tip to tip.");
  keyed_switch("Velocities", options.velocities, velocity_colour,
               "Each arrow reaches to where its particle would be in 0.1 s.");
  keyed_switch("Forces", options.forces, force_colour,
               "The net force. An arrow's length follows the logarithm of the force over the particle's weight.");
  keyed_switch("Contacts", options.contacts, contact_colour,
               "The particles that touch something, and the force of that touch.");
  keyed_switch("Crossing triangles", options.crossings, crossing_colour,
               "Triangles that an edge passes through, found by a test that shares nothing with the contact solver.");
  if (options.crossings)
    figure("Crossings", std::to_string(crossed_triangles(workspace.frame().model(), workspace.frame().state).size()));
  if (ui::checkbox("Strain as colour", options.strain, "The largest stretch of the edges at each particle."))
    options.stress = false;
  if (options.strain) {
    const ui::NumberRow row{"strain range",     "Reddest at",  "The strain that is drawn red.", "%",
                            {{0.1, 100}, true}, {0.001, 10000}};
    if (const auto moved = ui::number_row(row, 100 * options.strain_range))
      options.strain_range = static_cast<float>(*moved / 100);
  }
  if (workspace.frame().model().has_liquid()) draw_liquid_switch(options.liquid, composer.looks());
  draw_inspector(workspace, composer);
}

}  // namespace wobble
