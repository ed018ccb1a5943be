// Rigid triangles in a tree of boxes, for finding the nearest point on them.
#pragma once

#include <array>
#include <optional>

#include "sim/field.h"

namespace wobble {

using Corners = std::array<glm::vec3, 3>;

glm::vec3 nearest_on_triangle(const glm::vec3& point, const Corners& corners);

class TriangleTree {
 public:
  // At least one, and none without area.
  explicit TriangleTree(std::vector<Corners> triangles);

  const std::vector<Corners>& triangles() const { return triangles_; }

  // Empty if nothing is within `horizon`.
  std::optional<glm::vec3> nearest(const glm::vec3& point, float horizon) const;

 private:
  struct Node {
    glm::vec3 low, high;
    Index first;  // A leaf's first triangle, or else the second child. The first child is the next node.
    Index count;  // 0 unless it is a leaf.
  };

  void build(Index first, Index count);

  std::vector<Corners> triangles_;
  std::vector<Node> nodes_;
};

}  // namespace wobble
