#include "sim/stepping/energy_watch.h"

#include <numeric>

#include "sim/collision/broadphase/surface_search.h"
#include "sim/integrators/integrator.h"
#include "sim/kernels/elastic.h"
#include "sim/stepping/sleep.h"

namespace wobble {
namespace {

// Contact may work too, as it undoes an overlap.
bool is_passive(const Model& model, const State& state) {
  const auto limited = [](const Body& body) { return body.max_stretch || body.tethers || body.yield; };
  const auto sewn = [](const BodyShape& body) { return !body.seams.empty(); };
  const auto moves = [](const Collider& collider) { return collider.moves(); };
  if (state.has_contact() || !model.topology->rigid_bodies.empty() || !model.joints.empty() ||
      !model.emitters.empty() || model.has_liquid() || model.has_outer_forces() || is_driven(model, state) ||
      has_surface_contact(model) || std::ranges::any_of(model.bodies, limited) ||
      std::ranges::any_of(model.topology->bodies, sewn) || std::ranges::any_of(model.colliders, moves))
    return false;
  for (std::size_t i = 0; i < state.particles.count; ++i) {
    if (state.particles.position[i].w == 0 && state.particles.velocity[i] != glm::vec4(0)) return false;
  }
  return true;
}

double energy_of_motion_and_height(const Model& model, const Particles& particles, Workers& workers) {
  std::array<double, Schedule::most_chunks> parts{};
  model.topology->schedule.for_each_chunk(workers, particles.count, [&](std::size_t chunk, Range range) {
    const glm::dvec3 gravity = model.world.gravity;
    double energy = 0;
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const glm::dvec3 place = glm::dvec3(particles.position[i]) + glm::dvec3(particles.remainder[i]);
      energy += particles.mass[i] * (glm::dot(particles.velocity[i], particles.velocity[i]) / 2 -
                                     (model.topology->is_rotation(i) ? 0 : glm::dot(gravity, place)));
    }
    parts[chunk] = energy;
  });
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

}  // namespace

void EnergyWatch::begin_frame(const Model& model, const State& state, Workers& workers) {
  passive_ = model.solver.integrator->measures_error && is_passive(model, state);
  if (!passive_) return;
  start_energy_ = energy_of_motion_and_height(model, state.particles, workers);
  start_position_ = state.particles.position;
}

double EnergyWatch::gain(const Model& model, const State& state, Workers& workers) const {
  if (!passive_ || !is_passive(model, state)) return 0;
  double gain = energy_of_motion_and_height(model, state.particles, workers) - start_energy_;
  for (const ElementSet& set : model.topology->sets) {
    if (gain > 0 && model.material_of(set).stiffness > 0)
      gain -= elastic_energy(model.run_of(set, state.time), start_position_);
  }
  return std::max(gain, 0.0);
}

}  // namespace wobble
