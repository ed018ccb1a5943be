// Parts pairs of spheres that overlap, in vector lanes.
#pragma once

#include "sim/integrators/substep.h"

namespace wobble {

// The constants of an element of kind `touch`.
enum TouchConstant : std::uint8_t { touch_reach, touch_friction, touch_restitution };

// Changes the displacements. The caller adds that change, over h, to the velocities; this adds only what differs
// from that. `before` is the displacement as it was. `grips` has one entry a lane, as Sticking::offset.
void part_spheres(const Substep& s, const ElementSet& pairs, const Field& before, Field& grips);

}  // namespace wobble
