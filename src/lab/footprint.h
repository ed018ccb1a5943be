// The memory that runs and interventions hold, in bytes. Arrays are counted; trees and maps are estimated.
#pragma once

#include "lab/run_set.h"

namespace wobble {

// What `runs` holds that `earlier` does not. With no earlier one, meshes and terrains are left out: forgetting a frame
// would not free them.
std::size_t footprint(const RunSet& runs, const RunSet* earlier);

std::size_t footprint(const Intervention& intervention);

}  // namespace wobble
