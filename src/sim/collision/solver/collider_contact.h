// Contact of particles with colliders. It comes after the others, so that they cannot push a particle back in.
#pragma once

#include "sim/integrators/substep.h"

namespace wobble {

// For the particles whose friction depends on direction. Entries are zero for the others.
struct AnisotropicFriction {
  Field heading;
  Field grip;
};

class ColliderContact {
 public:
  std::span<const PlacedCollider> place(const Substep& s, ExpressionCache& expressions);
  // Where they were last placed.
  void resolve(const Substep& s);

 private:
  bool find_anisotropy(const Substep& s);

  std::vector<PlacedCollider> placed_;
  AnisotropicFriction anisotropy_;
};

// Slower impacts do not bounce. Twice what gravity adds in a step, so that a resting particle never hops.
inline float resting_speed(const Substep& s) {
  return std::max(tuning::least_bounce_speed, 2 * glm::length(s.model.world.gravity) * s.h);
}

}  // namespace wobble
