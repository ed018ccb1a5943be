// Where a state keeps the rest data of a body that yields.
#pragma once

#include "sim/model/topology.h"

namespace wobble {

// Gives the body's sets their plastic_offsets. The order is that of the whole body's elements by kind and by corners,
// so it depends neither on their batches nor on cracks, and a snapshot can store it.
void assign_plastic_offsets(Topology& topology, const Topology& whole, std::size_t body);

}  // namespace wobble
