#include "sim/forces/couples.h"
#include "sim/core/trace.h"

namespace wobble {

glm::dvec3 MassDistribution::turn_from(const glm::dvec3& vector) const {
  const glm::dmat3 spread = spread_ - glm::outerProduct(moment_, centre());
  const double trace = trace_of(spread);
  if (!(trace > 1e-18 * mass_)) return glm::dvec3(0);
  const glm::dmat3 inertia = glm::dmat3(trace) - spread;
  const glm::dmat3 inverse = glm::inverse(inertia + glm::dmat3(1e-7 * trace));
  return inverse * (inertia * (inverse * vector));
}

void add_couple(const BodyShape& body, const Stage& stage, const glm::dvec3& torque, Field& result) {
  const Particles& particles = stage.particles;
  if (body.rigid) {
    const Index row = static_cast<Index>(body.particles.end);
    const glm::dquat turned = turn_by(xyz(stage.pose.offset[row])) * orientation_of(particles, row - 1);
    result[row] +=
        particles.mass[row] * entry(turned * (body.rigid->inverse_inertia * (glm::conjugate(turned) * torque)));
    return;
  }
  const auto place = [&](std::size_t i) {
    return glm::dvec3(stage.pose.position[i]) + glm::dvec3(stage.pose.offset[i]);
  };
  MassDistribution distribution;
  for (std::size_t i = body.particles.begin; i < body.particles.end; ++i) distribution.add(particles.mass[i], place(i));
  const glm::dvec3 turn = distribution.turn_from(torque);
  for (std::size_t i = body.particles.begin; i < body.particles.end; ++i)
    result[i] += particles.mass[i] * entry(glm::cross(turn, place(i) - distribution.centre()));
}

}  // namespace wobble
