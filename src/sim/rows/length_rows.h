// The rows that limit a length: a body's max_stretch, its tethers and its seams.
//
// The value is the longest allowed less the length l, and the force may only pull. A pull T that turns with its line is
// a stiffness of T / l across it.
#pragma once

#include "sim/kernels/plastic_rest.h"
#include "sim/rows/posture.h"
#include "sim/rows/row.h"

namespace wobble {

struct LengthLimit {
  std::array<Index, 2> ends;
  float longest;      // m
  float closing = 0;  // m/s². A seam is drawn shut at the speed from which this would just stop it.
};

void list_length_limits(const Model& model, const PlasticRest& plastic_rest, std::size_t body,
                        std::vector<LengthLimit>& limits);

// The same limit gives the same number of rows in every substep.
void add_length_rows(const Posture& now, const LengthLimit& limit, Rows& rows);

}  // namespace wobble
