// One element by itself, in double precision, for what measures or analyses a pose.
#pragma once

#include <bit>
#include "sim/batching/element_set.h"

namespace wobble {

// A vector for each of an element's corners.
using CornerVectors = std::array<glm::dvec3, max_corners>;

struct ElementResponse {
  double value = 0;          // C
  double rate = 0;           // dC/dt
  CornerVectors gradient{};  // of C
  CornerVectors damper{};    // Minus the force of a damper of 1.
};

// `element` is its batch times batch_width, plus its lane. With no velocities, the rate and the damper are zero.
ElementResponse response_of(const ElementRun& run, std::size_t element, const CornerVectors& places,
                            const CornerVectors* velocities = nullptr);

inline Index corner_of(const ElementSet& set, std::size_t element, std::size_t corner) {
  return set.particles[(element / batch_width * set.type.corners + corner) * batch_width + element % batch_width];
}

// read(row) for each corner.
template <class Read>
CornerVectors at_corners(const ElementSet& set, std::size_t element, const Read& read) {
  CornerVectors vectors{};
  for (std::size_t k = 0; k < set.type.corners; ++k) vectors[k] = read(corner_of(set, element, k));
  return vectors;
}

template <class Visit>
void for_each_element(const ElementSet& set, Range batches, const Visit& visit) {
  for (std::size_t batch = batches.begin; batch < batches.end; ++batch) {
    for (std::uint32_t bits = set.batches[batch].live; bits != 0; bits &= bits - 1)
      visit(batch * batch_width + std::countr_zero(bits));
  }
}

}  // namespace wobble
