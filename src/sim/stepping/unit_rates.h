#pragma once

#include "sim/model/topology.h"

namespace wobble {

// Sets each ElementSet::unit_rate of a finished topology.
void measure_unit_rates(Topology& topology);

}  // namespace wobble
