// One pass of vertex block descent.
#pragma once

#include "sim/batching/vertex_batches.h"

namespace wobble {

struct DescentPass {
  const VertexBatches& vertices;
  std::span<const Material> materials;  // by set
  std::span<const Drive> drives;        // by set
  const Field& position;
  const Field& inertial;  // m, the displacement without the elements
  float h;                // s
};

// Sums over the particles, each weighted by its mass.
struct DescentSums {
  double mass = 0;
  double squared_moves = 0;
  double coupling = 0;  // The elements' part of each block, against the whole with its inertia.
};

// Moves each particle in turn by a Newton step on the implicit Euler energy, with its neighbours held still.
DescentSums descend(const DescentPass& pass, Field& displacement);

}  // namespace wobble
