#pragma once

#include "sim/core/particles.h"

namespace wobble {

// Shifts and turns the particles as one, so that `displacement` has the linear and angular momentum of `wanted`. No
// element is strained by that. Does nothing if any of them is pinned.
void restore_momentum(const Particles& particles, Range range, const Field& wanted, Field& displacement);

}  // namespace wobble
