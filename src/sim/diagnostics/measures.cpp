#include "sim/diagnostics/measures.h"

#include "sim/forces/gravitation.h"
#include "sim/kernels/elastic.h"
#include "sim/kernels/plastic_rest.h"
#include "sim/kernels/precise.h"
#include "sim/rows/joint_rows.h"

namespace wobble {
namespace {

StrainSum strain_of(const Model& model, const State& state) {
  StrainSum sum;
  for (const ElementSet& set : model.topology->sets) {
    if (set.measures_strain()) add_strain(model.run_of(set, state.time), state.particles.position, sum);
  }
  return sum;
}

// In double precision, since a float's rounding of a position would strain steel more than its load does.
double stored_energy(const Model& model, const State& state, std::optional<Source> of) {
  PlasticRest plastic_rest;
  plastic_rest.load(model, state);
  Vectors places(padded(model.topology->start.count));
  for (std::size_t i = 0; i < model.topology->start.count; ++i) places[i] = exact_position(state.particles, i);
  double sum = 0;
  for (const ElementSet& set : model.topology->sets) {
    const ElementRun run = plastic_rest.run_of(model, set, state.time);
    const ElementEnergy energy{&set, run.rest(), run.drive, run.material.stiffness};
    if (energy.stiffness > 0 && (!of || set.body == *of))
      sum += record_start({{&energy, 1}, run.batches, places.data()});
  }
  for (const Joint& joint : model.joints)
    sum += state.is_broken(joint.number) || (of && joint.bodies[0] != *of)
               ? 0
               : spring_energy(model, state.particles, joint, state.time);
  return sum;
}

}  // namespace

Measures measure(const Model& model, const State& state, std::optional<Source> of) {
  const Particles& particles = state.particles;
  const glm::dvec3 gravity = model.world.gravity;
  Measures sums;
  std::vector<std::pair<const Force*, Attractor>> attractors;
  ExpressionCache expressions;
  for (const Force& force : model.forces) {
    if (const auto* attractor = std::get_if<Attractor>(&force.law))
      attractors.emplace_back(&force, attractor->at(state.time, expressions));
    if (std::holds_alternative<Gravitation>(force.law))
      sums.potential += gravitational_energy(model, force, particles, of);
  }
  for (std::size_t i = 0; i < particles.count; ++i) {
    if (of && particles.source[i] != *of) continue;
    if (model.topology->is_rotation(i)) {
      const BodyShape& body = model.topology->bodies[particles.source[i]];
      const glm::dvec3 spin = body.rigid
                                  ? glm::conjugate(orientation_of(particles, i - 1)) * glm::dvec3(particles.velocity[i])
                                  : glm::dvec3(particles.velocity[i]);
      sums.kinetic += glm::dot(spin, body.rigid ? body.rigid->inertia * spin : double{particles.mass[i]} * spin) / 2;
      continue;
    }
    const double mass = model.sources[particles.source[i]].tracer ? 0 : particles.mass[i];
    const glm::dvec3 velocity(particles.velocity[i]);
    sums.kinetic += mass * glm::dot(velocity, velocity) / 2;
    if (!particles.spin.empty())
      sums.kinetic += ball_inertia * mass * particles.radius[i] * particles.radius[i] *
                      glm::dot(particles.spin[i], particles.spin[i]) / 2;
    sums.potential -= mass * glm::dot(gravity, glm::dvec3(particles.position[i]));
    for (const auto& [force, attractor] : attractors) {
      if (force->acts_on(particles.source[i])) sums.potential += mass * attractor.potential(xyz(particles.position[i]));
    }
    sums.momentum += mass * velocity;
  }
  sums.elastic = stored_energy(model, state, of);
  const StrainSum strain = strain_of(model, state);
  sums.mean_strain = strain.count > 0 ? strain.total / static_cast<double>(strain.count) : 0;
  sums.max_strain = strain.largest;
  return sums;
}

std::size_t element_count(const Model& model) {
  std::size_t count = 0;
  for (const ElementSet& set : model.topology->sets)
    count += model.material_of(set).stiffness > 0 && set.slot != MaterialSlot::barrier ? set.count : 0;
  return count;
}

double largest_strain(const Model& model, const State& state) { return strain_of(model, state).largest; }

}  // namespace wobble
