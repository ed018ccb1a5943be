// Lines of springs, end to end, which XPBD solves whole.
#pragma once

#include "sim/elements/element_set.h"

namespace wobble {

// Threads that share no particle. A bundle holds one thread a lane, and its batches go along them link by link, so
// each batch's first corners are the last one's second.
struct ThreadSet {
  ElementSet links;
  std::vector<Range> bundles;
};

// Follows the springs as straight as they run at rest. Every spring is in exactly one thread. Empty if most threads
// would be too short to gain from it. The threads that end at pins come last.
std::vector<ThreadSet> find_threads(const ElementSet& springs, const Field& rest_position, const Field& start_position,
                                    bool is_rope);

}  // namespace wobble
