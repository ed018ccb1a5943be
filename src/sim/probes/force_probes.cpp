#include "sim/probes/force_probes.h"

#include "sim/forces/gas.h"

namespace wobble {

// What a moving pin spends on its own particle is no force of the body's.
void ForceProbes::add_pins_momentum(const Particles& particles, double sign) {
  meter_.weight = sign * frame_rate_;
  for (const Index row : meter_.pins())
    meter_.add_to_pin(row, double{particles.mass[row]} * glm::dvec3(particles.velocity[row]));
}

void ForceProbes::begin_frame(const Model& model, State& state, bool resumes) {
  for (SourceState& source : std::span(state.sources).first(resumes ? 0 : state.sources.size())) source.loads.clear();
  active_ = is_metered(model);
  if (!active_) return;
  frame_rate_ = model.solver.frame_rate;
  meter_.begin_frame(model, state);
  elements_.begin_frame(model, meter_);
  add_pins_momentum(state.particles, 1);
}

void ForceProbes::end_frame(State& state) {
  if (!active_) return;
  add_pins_momentum(state.particles, -1);
  meter_.end_frame(state.sources[0].loads);
}

LoadMeter* ForceProbes::begin_substep(const Model& model, float h) {
  meter_.weight = h * model.solver.frame_rate;
  return active_ ? &meter_ : nullptr;
}

void ForceProbes::add_blow(const Substep& s, const Field& before) {
  for (Index row = 0; row < s.particles.count; ++row) {
    if (s.velocity[row] != before[row])
      meter_.add_to_particle(row, {Agent::Kind::hand},
                             glm::dvec3(s.particles.mass[row] / s.h * (s.velocity[row] - before[row])));
  }
}

// They change smoothly, so among many particles the middle of the frame stands for all of it.
void ForceProbes::add_outer_forces(const Substep& s) {
  constexpr std::size_t few_particles = 256;
  const double weight = meter_.weight;
  if (s.particles.count > few_particles) {
    if (s.substeps_left != std::ceil(s.frame_substeps() / 2)) return;
    meter_.weight = 1;
  }
  const Stage stage{s.particles, {s.particles.position.data(), s.zero.data()}, s.velocity, s.time, s.model.world.seed};
  for (const Force& force : s.model.forces) {
    s.surroundings.evaluate(s.model, force, stage, outer_);
    const Agent by{Agent::Kind::force, force.number};
    for (Index row = 0; row < s.model.topology->start.count; ++row) {
      if (xyz(outer_[row]) == glm::vec3(0)) continue;
      if (!s.model.topology->is_rotation(row)) {
        meter_.add_to_particle(row, by, xyz(outer_[row]));
      } else {
        const RigidState& rigid = s.rigids.of_body(s.particles.source[row]);
        meter_.add(meter_.agent_of(row), by, glm::dvec3(0), rigid.pose.centre,
                   rigid.inertia() * glm::dvec3(outer_[row] / s.particles.mass[row]));
      }
    }
  }
  if (!meter_.pins().empty()) {
    outer_ = s.zero;
    add_gas_force(s.model, stage, outer_);
    for (const Index row : meter_.pins()) meter_.add_to_pin(row, xyz(outer_[row]));
  }
  meter_.weight = weight;
}

void ForceProbes::after_contact(const Substep& s, const std::optional<GrabSpring>& grab) {
  if (!meter_.watches_bodies()) return;
  for (const Index row : meter_.pins()) meter_.add_to_pin(row, s.particles.mass[row] * s.model.world.gravity);
  if (s.model.has_outer_forces()) add_outer_forces(s);
  if (!grab) return;
  const glm::vec3 arm = grab->arm.value_or(glm::vec3(0));
  const glm::vec3 velocity =
      xyz(s.next_velocity[grab->particle]) + glm::cross(xyz(s.next_velocity[grab->particle + 1]), arm);
  meter_.add(meter_.agent_of(grab->particle), {Agent::Kind::hand}, grab->pull - grab->drag * velocity,
             xyz(s.particles.position[grab->particle]) + arm);
}

}  // namespace wobble
