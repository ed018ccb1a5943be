// Bodies that turn as a whole.
#pragma once

#include "sim/forces/fields.h"
#include "sim/model/model.h"

namespace wobble {

// Sums over some particles, for their turn about their centre of mass.
class MassDistribution {
 public:
  void add(double mass, const glm::dvec3& place) {
    mass_ += mass;
    moment_ += mass * place;
    spread_ += glm::outerProduct(mass * place, place);
  }
  double mass() const { return mass_; }
  glm::dvec3 centre() const { return moment_ / mass_; }
  // The inverse of the inertia times the vector. A straight rope has none about its own line, and does not turn so.
  glm::dvec3 turn_from(const glm::dvec3& vector) const;

 private:
  double mass_ = 0;
  glm::dvec3 moment_{0};
  glm::dmat3 spread_{0};
};

// Adds forces that have this torque in N m, and no sum. They would turn a soft body without straining it. A rigid
// body's row gets what its one number for a mass turns into the true angular acceleration.
void add_couple(const BodyShape& body, const Stage& stage, const glm::dvec3& torque, Field& result);

}  // namespace wobble
