// Which particles share an element: where the Hessian has a block.
#pragma once

#include <span>

#include "sim/batching/element_set.h"

namespace wobble {

// The blocks off the diagonal, by row. Each batch of particles has as many rows of slots as its busiest member has
// neighbours, with one particle a lane. A spare slot points at its own particle.
struct Couplings {
  std::vector<std::size_t> first_rows;  // By batch of particles, with one more for the end.
  Aligned<Index> neighbours;            // [row][lane]
  Aligned<Index> mirrors;               // For the slot from i to j, the one from j to i.

  // By set, [batch][pair of corners][lane]: the slot from the pair's earlier corner to its later one. Pairs go 01, 02,
  // 12, 03, 13, 23. A dead lane has one of the `waste` slots, which follow the others.
  std::vector<Aligned<Index>> slots;
  std::size_t waste = 0;
};

constexpr std::size_t pair_count(std::size_t corners) { return corners * (corners - 1) / 2; }

Couplings find_couplings(std::span<const ElementSet> sets, std::size_t particles);

}  // namespace wobble
