#include "sim/forces/gravitation.h"

namespace wobble {
namespace {

// Calls visit(i, j) for each pair of particles that it acts on.
template <class Visit>
void for_each_attracted_pair(const Topology& topology, const Force& force, const Visit& visit) {
  const auto counts = [&](Index i) { return force.acts_on(topology.start.source[i]) && !topology.is_rotation(i); };
  for (Index i = 0; i < topology.start.count; ++i) {
    for (Index j = counts(i) ? 0 : i; j < i; ++j) {
      if (counts(j)) visit(i, j);
    }
  }
}

}  // namespace

void add_gravitation(const Model& model, const Force& force, const Stage& stage, Field& result) {
  const Gravitation law = std::get<Gravitation>(force.law);
  const auto [position, offset] = stage.pose;
  for_each_attracted_pair(*model.topology, force, [&, position = position, offset = offset](Index i, Index j) {
    const glm::dvec3 line = glm::dvec3(position[j] - position[i]) + glm::dvec3(offset[j] - offset[i]);
    const double distance = std::max<double>(glm::length(line), law.radius);
    const glm::vec4 pull = entry(law.constant * stage.particles.mass[i] * stage.particles.mass[j] /
                                 (distance * distance * distance) * line);
    result[i] += pull;
    result[j] -= pull;
  });
}

double gravitational_energy(const Model& model, const Force& force, const Particles& particles,
                            std::optional<Source> of) {
  const Gravitation law = std::get<Gravitation>(force.law);
  double sum = 0;
  for_each_attracted_pair(*model.topology, force, [&](Index i, Index j) {
    const double share = of ? (particles.source[i] == *of ? 0.5 : 0) + (particles.source[j] == *of ? 0.5 : 0) : 1;
    const Attractor unit{xyz(particles.position[j]), 1, law.radius};
    sum += share * law.constant * particles.mass[i] * particles.mass[j] * unit.potential(xyz(particles.position[i]));
  });
  return sum;
}

}  // namespace wobble
