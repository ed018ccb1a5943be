// Parts pairs of spheres that overlap, in vector lanes.
#pragma once

#include "sim/integrators/substep.h"

namespace wobble {

// Two spheres that may touch, batched like an element.
struct SpherePair {
  static constexpr ElementKind kind = ElementKind::none;
  static constexpr std::size_t corners = 2;
  static constexpr bool bends = false;

  template <class R>
  struct Rest {
    R radius_sum;  // m
    R friction;
    R restitution;
    std::array<R, 3> anchor;  // As SphereAnchor::offset, and zero while the two slide.
  };
};

// Where the rows of that rest data begin in a batch, in floats.
inline constexpr std::size_t radius_sum_row = offsetof(RestOf<SpherePair>, radius_sum) / sizeof(float) * batch_width;
inline constexpr std::size_t friction_row = offsetof(RestOf<SpherePair>, friction) / sizeof(float) * batch_width;
inline constexpr std::size_t restitution_row = offsetof(RestOf<SpherePair>, restitution) / sizeof(float) * batch_width;
inline constexpr std::size_t anchor_row = offsetof(RestOf<SpherePair>, anchor) / sizeof(float) * batch_width;

// Some particles' part of a substep, copied out so that it lies close together.
struct SphereMotion {
  Field position;
  Field velocity;      // m/s, at the start
  Field displacement;  // m
  Field surplus;       // m/s: the new velocity less displacement / h

  void take(const Substep& s, std::span<const Index> members);
  // Leaves the bits of a particle that nothing touched as they are.
  void give_back(const Substep& s, std::span<const Index> members) const;
};

// Whether any particle's centre ends the substep outside its fat bound, a sphere whose fourth number is its radius.
bool any_strays(Range range, const Field& position, const Field& displacement, const Field& fat_bound);

// Also renews the pairs' friction anchors.
void part_spheres(const Substep& s, ElementSet& pairs, SphereMotion& motion);

}  // namespace wobble
