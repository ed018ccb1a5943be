#include "sim/kernels/constraint_list.h"

#include "sim/kernels/element_response.h"

namespace wobble {

ConstraintList list_constraints(const ElementRun& run, const Field& position, const Field& offset) {
  ConstraintList all;
  const auto place = [&](Index row) { return glm::dvec3(position[row]) + glm::dvec3(offset[row]); };
  for_each_element(run.set, run.batches, [&](std::size_t element) {
    const ElementResponse response = response_of(run, element, at_corners(run.set, element, place));
    all.values.push_back(static_cast<float>(response.value));
    for (std::size_t k = 0; k < run.set.type.corners; ++k) {
      all.particles.push_back(corner_of(run.set, element, k));
      all.gradients.emplace_back(response.gradient[k]);
    }
  });
  return all;
}

}  // namespace wobble
