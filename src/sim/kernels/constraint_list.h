// The elements' constraints as plain lists, for a solver outside the tree.
#pragma once

#include "sim/batching/element_set.h"

namespace wobble {

struct ConstraintList {
  std::vector<float> values;         // One an element.
  std::vector<Index> particles;      // Each element's corners in turn,
  std::vector<glm::vec3> gradients;  // and the derivative by each.
};

// At position + offset.
ConstraintList list_constraints(const ElementRun& run, const Field& position, const Field& offset);

}  // namespace wobble
