// Finds the blocks and seams of a schedule.
#pragma once

#include "sim/batching/element_set.h"
#include "sim/core/schedule.h"

namespace wobble {

Schedule make_schedule(std::span<const ElementSet> sets, std::size_t particles);

}  // namespace wobble
