#pragma once

#include "sim/model/topology.h"
#include "sim/state/state.h"

namespace wobble {

// The topology with exactly these cracks, whichever it has now. It depends on nothing else, so a saved state needs
// only its list of cracks.
std::shared_ptr<const Topology> with_cracks(const std::shared_ptr<const Topology>& topology,
                                            std::span<const Crack> cracks);

}  // namespace wobble
