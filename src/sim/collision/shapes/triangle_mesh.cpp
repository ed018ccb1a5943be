#include "sim/collision/shapes/triangle_mesh.h"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>

#include "sim/core/disjoint_sets.h"

namespace wobble {
namespace {

float squared(const glm::vec3& v) { return glm::dot(v, v); }

// Seen from above: positive if the point is to the left of the edge. It is never zero, and the edge's reverse gives
// exactly the opposite, so a ray through an edge or a corner meets just one of the triangles there.
double side_of(const glm::vec3& point, glm::vec3 from, glm::vec3 to) {
  const bool reversed = std::pair(to.x, to.z) < std::pair(from.x, from.z);
  if (reversed) std::swap(from, to);
  const glm::dvec3 edge = glm::dvec3(to) - glm::dvec3(from);
  const glm::dvec3 arm = glm::dvec3(point) - glm::dvec3(from);
  const double side = edge.z * arm.x - edge.x * arm.z;
  return (reversed ? -1 : 1) * (side != 0 ? side : 1e-100);
}

}  // namespace

glm::vec3 nearest_on_triangle(const glm::vec3& point, const Corners& corners) {
  const auto& [a, b, c] = corners;
  const glm::vec3 normal = glm::cross(b - a, c - a);
  glm::vec3 best(0);
  float least = std::numeric_limits<float>::infinity();
  const auto try_edge = [&](const glm::vec3& from, const glm::vec3& to) __attribute__((always_inline)) {
    const glm::vec3 edge = to - from;
    const glm::vec3 arm = point - from;
    if (glm::dot(glm::cross(edge, arm), normal) > 0) return;  // Inside this edge.
    const glm::vec3 foot = from + std::clamp(glm::dot(arm, edge) / std::max(squared(edge), 1e-30F), 0.0F, 1.0F) * edge;
    if (squared(point - foot) < least) least = squared(point - foot), best = foot;
  };
  try_edge(a, b);
  try_edge(b, c);
  try_edge(c, a);
  return std::isfinite(least) ? best : point - glm::dot(point - a, normal) / squared(normal) * normal;
}

glm::vec3 weights_in(const Corners& corners, const glm::vec3& point) {
  const glm::dvec3 first = corners[1] - corners[0];
  const glm::dvec3 second = corners[2] - corners[0];
  const glm::dvec3 arm = point - corners[0];
  const glm::dvec3 normal = glm::cross(first, second);
  const glm::dvec2 along =
      glm::dvec2(glm::dot(glm::cross(arm, second), normal), glm::dot(glm::cross(first, arm), normal)) /
      std::max(glm::dot(normal, normal), 1e-200);
  return {1 - along.x - along.y, along};
}

std::vector<Index> connected_parts(std::span<const Triangle> triangles, std::size_t vertices) {
  DisjointSets sets(vertices);
  for (const auto& [a, b, c] : triangles) sets.join(a, b), sets.join(a, c);
  std::vector<Index> parts(vertices);
  for (Index vertex = 0; vertex < vertices; ++vertex) parts[vertex] = sets.find(vertex);
  return parts;
}

TriangleMesh::TriangleMesh(std::vector<glm::vec3> vertices, std::vector<Triangle> triangles)
    : vertices_(std::move(vertices)), triangles_(std::move(triangles)), order_(triangles_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  std::vector<glm::vec3> middles;
  middles.reserve(triangles_.size());
  for (const auto& [a, b, c] : triangles_) middles.push_back(vertices_[a] + vertices_[b] + vertices_[c]);
  const auto box_of = [&](Index triangle) {
    Box box;
    for (const Index corner : triangles_[triangle]) box.include(four(entry(vertices_[corner])));
    return box;
  };
  tree_ = BoxTree(std::span(order_), 2, box_of, [&](Index triangle, int axis) { return middles[triangle][axis]; });
  find_closed_parts();
}

// A part is closed if each of its edges is run along as often one way as the other.
void TriangleMesh::find_closed_parts() {
  std::vector<std::array<Index, 2>> forward;
  std::vector<std::array<Index, 2>> backward;
  for (const Triangle& t : triangles_) {
    for (std::size_t k = 0; k < 3; ++k) {
      const auto [low, high] = std::minmax(t[k], t[(k + 1) % 3]);
      (low == t[k] ? forward : backward).push_back({low, high});
    }
  }
  std::ranges::sort(forward);
  std::ranges::sort(backward);
  std::vector<std::array<Index, 2>> unmatched;
  std::ranges::set_symmetric_difference(forward, backward, std::back_inserter(unmatched));
  const std::vector<Index> parts = connected_parts(triangles_, vertices_.size());
  std::vector<bool> open(parts.size());
  for (const auto& edge : unmatched) open[parts[edge[0]]] = true;
  for (const Triangle& t : triangles_) closed_.push_back(!open[parts[t[0]]]);
  if (std::ranges::count(closed_, true) == 0) closed_.clear();
}

void TriangleMesh::move(std::span<const glm::vec3> before, std::span<const glm::vec3> after) {
  vertices_.assign(before.begin(), before.end());
  moves_.resize(vertices_.size());
  std::ranges::transform(after, before, moves_.begin(), std::minus());
  longest_move_ = glm::length(std::ranges::max(moves_, {}, squared));
  for (Index leaf = 0; leaf < tree_.leaf_count(); ++leaf) {
    Box box;
    for (const Index triangle : triangles_in(leaf)) {
      for (const Index corner : triangles_[triangle]) {
        box.include(four(entry(before[corner])));
        box.include(four(entry(after[corner])));
      }
    }
    tree_.box_of(leaf) = box;
  }
  tree_.refit();
}

glm::vec3 TriangleMesh::move_at(const Foot& foot, float phase) const {
  if (moves_.empty()) return glm::vec3(0);
  const glm::vec3 weights = glm::clamp(weights_in(corners(foot.triangle, phase), foot.point), 0.0F, 1.0F);
  const auto [a, b, c] = triangles_[foot.triangle];
  return weights.x * moves_[a] + weights.y * moves_[b] + weights.z * moves_[c];
}

bool TriangleMesh::reaches_beyond(const glm::vec3& direction, float height) const {
  bool found = false;
  const auto may_reach = [&](const Box& box) {
    return !found && glm::dot(box.centre(), direction) + glm::dot(box.size(), glm::abs(direction)) / 2 > height;
  };
  tree().for_each_if(may_reach, [&](Index leaf) {
    for (const Index triangle : triangles_in(leaf)) {
      for (const glm::vec3& corner : corners(triangle, 0)) found = found || glm::dot(corner, direction) > height;
    }
  });
  return found;
}

// By the winding number, from the faces that a ray meets on its way up. Parts may therefore overlap.
bool TriangleMesh::encloses(const glm::vec3& point) const {
  if (!has_inside() || tree_.bounds().squared_distance(point) > 0) return false;
  const Box ray{four(entry(point)), four({point.x, 1e30F, point.z, 0})};
  int winding = 0;
  const auto cross = [&](Index leaf) {
    for (const Index triangle : triangles_in(leaf)) {
      const auto [a, b, c] = corners(triangle, 0);
      const glm::dvec3 sides(side_of(point, b, c), side_of(point, c, a), side_of(point, a, b));
      if (!closed_[triangle] || (sides.x > 0) != (sides.y > 0) || (sides.x > 0) != (sides.z > 0)) continue;
      const double height = glm::dot(sides, glm::dvec3(a.y, b.y, c.y)) / (sides.x + sides.y + sides.z);
      if (height > point.y) winding += sides.x > 0 ? 1 : -1;
    }
  };
  tree_.for_each_if([&](const Box& box) { return box.gap(ray) <= 0; }, cross);
  return winding != 0;
}

}  // namespace wobble
