// What follows from the ways along a body's springs or edges.
#pragma once

#include "sim/model/topology.h"

namespace wobble {

// As BodyShape::hanging_load.
float hanging_load_of(const Topology& topology, std::size_t body);

// The shortest way along the body's springs or edges from each particle to a pin.
std::vector<Tether> find_tethers(const Topology& topology, std::size_t body, bool flat_and_convex);

}  // namespace wobble
