// The elements' Hessian as a matrix of 3 by 3 blocks. Assembling it costs as much as several products with the
// elements, and a product with it is then several times quicker.
#pragma once

#include "sim/batching/sparsity.h"
#include "sim/kernels/elastic.h"

namespace wobble {

// Each row sums to zero, so no diagonal is stored, and a shift of the whole body gives exactly no force.
struct SparseHessian {
  Couplings couplings;
  std::array<Field, 3> columns;  // By slot: what the elements have added, to a slot or to its mirror.
  Aligned<float> blocks;         // [row][entry][lane]

  void clear();
  void add(const ElementRun& run, std::size_t set, const Field& position, HessianWeights weights);
  // After all elements are added. A range of particles starts at a multiple of batch_width.
  void finish(Range range);
  void add_product(Range range, const Field& vector, Field& product) const;
};

}  // namespace wobble
