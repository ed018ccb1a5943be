// Forces that act on each particle by itself. Each adds to `force`, whose fourth number gathers the drag in N s/m.
#pragma once

#include "sim/core/particles.h"
#include "sim/kernels/elastic.h"
#include "sim/model/force.h"

namespace wobble {

// The particles at one stage of an integrator.
struct Stage {
  const Particles& particles;
  Pose pose;
  const Field& velocity;
  double time;  // s
  std::uint64_t seed;
};

// A range starts at a multiple of batch_width. Does nothing for an ambient flow or a typed formula.
void add_field_force(const Force& force, const Stage& stage, Range range, Field& result);

}  // namespace wobble
