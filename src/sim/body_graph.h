// What follows from the ways along a body's springs or edges.
#pragma once

#include "sim/structure.h"

namespace wobble {

// As BodyShape::load.
float load_of(const Structure& structure, std::size_t body);

// The shortest way along the body's springs or edges from each particle to a pin.
std::vector<Tether> find_tethers(const Structure& structure, std::size_t body, bool flat_and_convex);

}  // namespace wobble
