// What is done with XPBD's multipliers once a frame.
#pragma once

#include "sim/kernels/projection.h"

namespace wobble {

// Where each lane of a batch is in a row of a pass's `forces`. That follows the processor's vectors.
std::array<Index, batch_width> force_columns();

// Makes a warm start of whole multipliers, as a pass with `carried` would have.
void carry_multipliers(const ElementRun& run, const Field& position, CompliantPass pass);

// An element's error e is how far its C is from the one at which it would give the force that it gave.
struct ResidualSum {
  double work = 0;    // Σ |λ| e
  double stored = 0;  // Σ |λ| × the C that the force should give
  float worst = 0;    // the largest e of any that stretches, over its size plus that C
};

struct ResidualScales {
  float frame_fraction;  // h over the frame's length: a damper yields for that long
  float least_edge = 0;  // m. A shorter one counts as this long, since its strain would not show.
};

void add_residuals(const ElementRun& run, const Field& position, const Field& displacement, CompliantPass pass,
                   ResidualScales scales, ResidualSum& sum);

}  // namespace wobble
