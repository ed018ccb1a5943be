// Contact of particles with colliders. It comes after the others, so that they cannot push a particle back in.
#pragma once

#include "sim/integrators/substep.h"

namespace wobble {

// A collider during one substep.
struct PlacedCollider {
  const Collider* collider;
  glm::mat3 axes;
  glm::vec3 origin;  // m
  // Its point at p moves by shift + swing (p - origin).
  glm::vec3 shift;
  glm::mat3 swing;
  float remoteness;  // m: 1 plus the origin's distance, which scales the rounding near it
};

// What the particles with scales need. Entries are zero for the others.
struct Scales {
  Field heading;
  Field grip;
};

class ColliderContact {
 public:
  std::span<const PlacedCollider> place(const Substep& s, FormulaCache& formulas);
  // Where they were last placed.
  void resolve(const Substep& s);

 private:
  bool find_scales(const Substep& s);

  std::vector<PlacedCollider> placed_;
  Scales scales_;
};

// Slower impacts do not bounce. Twice what gravity adds in a step, so that a resting particle never hops.
inline float resting_speed(const Substep& s) { return std::max(0.05F, 2 * glm::length(s.model.world.gravity) * s.h); }

}  // namespace wobble
