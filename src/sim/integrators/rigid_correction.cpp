#include "sim/integrators/rigid_correction.h"

#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

namespace wobble {

void restore_momentum(const Particles& particles, Range range, const Field& wanted, Field& displacement) {
  const glm::vec4 origin = particles.position[range.begin];
  double mass = 0;
  glm::dvec3 moment(0);
  glm::dvec3 linear(0);
  glm::dvec3 angular(0);
  glm::dmat3 spread(0);
  for (std::size_t i = range.begin; i < range.end; ++i) {
    if (particles.position[i].w == 0) return;
    const double m = particles.mass[i];
    const glm::dvec3 arm = xyz(particles.position[i] - origin + displacement[i]);
    const glm::dvec3 lacking = m * glm::dvec3(xyz(wanted[i] - displacement[i]));
    mass += m;
    moment += m * arm;
    linear += lacking;
    angular += glm::cross(arm, lacking);
    spread += glm::outerProduct(m * arm, arm);
  }
  const glm::dvec3 centre = moment / mass;
  spread -= glm::outerProduct(moment, centre);
  // A straight rope has no inertia about its own line, so every axis gets a little.
  const double trace = spread[0][0] + spread[1][1] + spread[2][2];
  const glm::vec3 turn =
      trace > 1e-24 * mass ? glm::inverse(glm::dmat3(1.00001 * trace) - spread) * (angular - glm::cross(centre, linear))
                           : glm::dvec3(0);
  const glm::vec3 shift = linear / mass;
  for (std::size_t i = range.begin; i < range.end; ++i) {
    const glm::vec3 arm = xyz(particles.position[i] - origin + displacement[i]) - glm::vec3(centre);
    displacement[i] += entry(shift + glm::cross(turn, arm));
  }
}

}  // namespace wobble
