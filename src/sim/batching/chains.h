// Lines of springs, end to end, which XPBD solves whole.
#pragma once

#include "sim/batching/element_set.h"

namespace wobble {

// Chains that share no particle. A bundle holds one chain a lane, and its batches go along them link by link, so
// each batch's first corners are the last one's second.
struct ChainSet {
  ElementSet links;
  std::vector<Range> bundles;
};

// Follows the springs as straight as they run at rest. Every spring is in exactly one chain. Empty if most chains
// would be too short to gain from it. The chains that end at pins come last.
std::vector<ChainSet> find_chains(const ElementSet& springs, const Field& rest_position, const Field& start_position,
                                  bool is_rope);

}  // namespace wobble
