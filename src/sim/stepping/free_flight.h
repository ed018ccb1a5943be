// Emitted particles that meet nothing but colliders do not depend on each other. A block of them can then go through
// all of a frame's substeps while it is in the cache, to the same bits as if all went together.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

inline constexpr std::size_t flight_block = 320;  // particles, to fit the first-level cache

bool flies_freely(const Model& model, const State& state);

// Asks the memory for them, so that they arrive while other work goes on.
void prefetch_particles(const Particles& from, Range range);
void copy_particles(const Particles& from, Range range, Particles& block);
void copy_motion_back(const Particles& block, std::size_t first, Particles& to);

}  // namespace wobble
