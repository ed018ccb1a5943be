// Triangles in a tree of boxes, for finding the nearest point on them. They may move in straight lines through a frame,
// and a `phase` is the part of that frame that has gone by.
#pragma once

#include <array>
#include <optional>

#include "sim/collision/shapes/box_tree.h"

namespace wobble {

using Triangle = std::array<Index, 3>;
using Corners = std::array<glm::vec3, 3>;

glm::vec3 nearest_on_triangle(const glm::vec3& point, const Corners& corners);

// The barycentric coordinates of the point's projection onto the triangle's plane.
glm::vec3 weights_in(const Corners& corners, const glm::vec3& point);

// For each vertex, the lowest that triangles join it to.
std::vector<Index> connected_parts(std::span<const Triangle> triangles, std::size_t vertices);

// The point of a triangle that is nearest to some other.
struct Foot {
  float squared_distance;
  Index triangle;
  glm::vec3 point;

  // A tie goes to the lower triangle, so the order of a search does not matter.
  bool operator<(const Foot& other) const {
    return std::pair(squared_distance, triangle) < std::pair(other.squared_distance, other.triangle);
  }
};

class TriangleMesh {
 public:
  // There is at least one triangle.
  TriangleMesh(std::vector<glm::vec3> vertices, std::vector<Triangle> triangles);

  void move(std::span<const glm::vec3> before, std::span<const glm::vec3> after);
  float longest_move() const { return longest_move_; }  // m

  std::span<const Triangle> triangles() const { return triangles_; }
  std::size_t vertex_count() const { return vertices_.size(); }
  glm::vec3 vertex(Index index, float phase) const {
    return moves_.empty() ? vertices_[index] : vertices_[index] + phase * moves_[index];
  }
  glm::vec3 move_of(Index index) const { return moves_.empty() ? glm::vec3(0) : moves_[index]; }
  glm::vec3 move_at(const Foot& foot, float phase) const;
  Corners corners(Index triangle, float phase) const {
    const auto [a, b, c] = triangles_[triangle];
    return {vertex(a, phase), vertex(b, phase), vertex(c, phase)};
  }
  Foot foot_on(Index triangle, const glm::vec3& point, float phase) const {
    const glm::vec3 foot = nearest_on_triangle(point, corners(triangle, phase));
    return {glm::dot(point - foot, point - foot), triangle, foot};
  }

  // Its boxes hold the triangles through the whole frame.
  const BoxTree& tree() const { return tree_; }
  std::span<const Index> triangles_in(Index leaf) const {
    return std::span(order_).subspan(tree_.items_of(leaf).begin, tree_.items_of(leaf).size());
  }

  // The nearest of `best` and the feet that are wanted.
  template <class Wanted>
  Foot nearer(Foot best, const glm::vec3& point, float phase, const Wanted& wanted) const {
    float limit = rounding * best.squared_distance;
    tree_.for_each_near(point, limit, [&](Index leaf) {
      for (const Index triangle : triangles_in(leaf)) {
        const Foot foot = foot_on(triangle, point, phase);
        if (!(foot < best && wanted(foot))) continue;
        best = foot;
        limit = rounding * best.squared_distance;
      }
    });
    return best;
  }
  // Its triangle is no_index if none is within `horizon`.
  Foot nearest(const glm::vec3& point, float horizon = 1e18F, float phase = 0) const {
    return nearer({horizon * horizon, no_index}, point, phase, [](const Foot&) { return true; });
  }

  // Whether any vertex lies further than `height` along the direction.
  bool reaches_beyond(const glm::vec3& direction, float height) const;
  bool has_inside() const { return !closed_.empty(); }
  // At the start of the frame, whether the point is within a closed part.
  bool encloses(const glm::vec3& point) const;

 private:
  static constexpr float rounding = 1.01F;  // A box may seem this much farther than a triangle in it.

  void find_closed_parts();

  std::vector<glm::vec3> vertices_;
  std::vector<glm::vec3> moves_;  // Empty if it stands still.
  std::vector<Triangle> triangles_;
  std::vector<Index> order_;  // of the triangles, in the tree
  std::vector<bool> closed_;  // By triangle. Empty if none is.
  float longest_move_ = 0;
  BoxTree tree_;
};

}  // namespace wobble
