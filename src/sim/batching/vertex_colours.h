// Groups of particles that share no element, and so can be solved for at the same time.
#pragma once

#include "sim/batching/element_set.h"

namespace wobble {

struct VertexColour {
  std::vector<Index> particles;
  std::vector<ElementSet> sets;  // Every element that touches one of them.
};

std::vector<VertexColour> colour_vertices(std::span<const ElementSet> sets, std::size_t particles);

}  // namespace wobble
