#pragma once

#include "sim/structure.h"

namespace wobble {

// The structure with exactly these cracks, whichever it has now. It depends on nothing else, so a saved state needs
// only its list of cracks.
std::shared_ptr<const Structure> with_cracks(const std::shared_ptr<const Structure>& structure,
                                             std::span<const Crack> cracks);

}  // namespace wobble
