// Particles on a regular grid, and the springs between them.
#pragma once

#include "scene/bodies/blueprint.h"

namespace wobble {

struct Lattice {
  glm::ivec3 counts;

  // From a table's `resolution`, of two or three numbers.
  static Lattice of(const Table& table, std::size_t most_particles);

  Index index(const glm::ivec3& node) const {
    return static_cast<Index>((node.z * counts.y + node.y) * counts.x + node.x);
  }

  // From 0 to 1 along each axis; 1/2 along an axis with one particle.
  glm::dvec3 fraction(const glm::ivec3& node) const;

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int k = 0; k < counts.z; ++k) {
      for (int j = 0; j < counts.y; ++j) {
        for (int i = 0; i < counts.x; ++i) visit(glm::ivec3(i, j, k));
      }
    }
  }

  // One spring for each step from each node. Whole rows share a colour, so that they load without indices.
  std::vector<Element> springs(const Blueprint& body, std::initializer_list<glm::ivec3> steps) const;
};

}  // namespace wobble
