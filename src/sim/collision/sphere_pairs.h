// Parts pairs of spheres that overlap, in vector lanes.
#pragma once

#include "sim/integrators/substep.h"

namespace wobble {

// What an element of kind `touch` holds. The grip is three numbers, as Sticking::offset, and zero while it slides.
enum TouchConstant : std::uint8_t { touch_reach, touch_friction, touch_restitution, touch_grip };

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

// Whether any particle ends the substep farther from the centre of its room than the room's fourth number.
bool any_strays(Range range, const Field& position, const Field& displacement, const Field& room);

// Also renews the pairs' grips.
void part_spheres(const Substep& s, ElementSet& pairs, SphereMotion& motion);

}  // namespace wobble
