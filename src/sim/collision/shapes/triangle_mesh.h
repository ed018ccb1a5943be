// Rigid triangles in a tree of boxes, for finding the nearest point on them.
#pragma once

#include <array>
#include <optional>

#include "sim/collision/shapes/box_tree.h"

namespace wobble {

using Corners = std::array<glm::vec3, 3>;

glm::vec3 nearest_on_triangle(const glm::vec3& point, const Corners& corners);

class TriangleMesh {
 public:
  // At least one, and none without area.
  explicit TriangleMesh(std::vector<Corners> triangles);

  const std::vector<Corners>& triangles() const { return triangles_; }

  // Empty if nothing is within `horizon`.
  std::optional<glm::vec3> nearest(const glm::vec3& point, float horizon) const;

 private:
  std::vector<Corners> triangles_;
  BoxTree tree_;
};

}  // namespace wobble
