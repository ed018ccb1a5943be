#include "sim/collision/triangle_tree.h"

#include <algorithm>
#include <glm/common.hpp>

namespace wobble {
namespace {

float squared(const glm::vec3& v) { return glm::dot(v, v); }

}  // namespace

glm::vec3 nearest_on_triangle(const glm::vec3& point, const Corners& corners) {
  const glm::vec3 normal = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
  std::optional<glm::vec3> best;
  for (std::size_t k = 0; k < 3; ++k) {
    const glm::vec3 edge = corners[(k + 1) % 3] - corners[k];
    const glm::vec3 arm = point - corners[k];
    if (glm::dot(glm::cross(edge, arm), normal) > 0) continue;  // Inside this edge.
    const glm::vec3 foot =
        corners[k] + std::clamp(glm::dot(arm, edge) / std::max(squared(edge), 1e-30F), 0.0F, 1.0F) * edge;
    if (!best || squared(point - foot) < squared(point - *best)) best = foot;
  }
  return best ? *best : point - glm::dot(point - corners[0], normal) / squared(normal) * normal;
}

TriangleTree::TriangleTree(std::vector<Corners> triangles) : triangles_(std::move(triangles)) {
  build(0, static_cast<Index>(triangles_.size()));
}

void TriangleTree::build(Index first, Index count) {
  const auto begin = triangles_.begin() + first;
  Node node{(*begin)[0], (*begin)[0], first, count};
  for (auto triangle = begin; triangle != begin + count; ++triangle) {
    for (const glm::vec3& corner : *triangle) {
      node.low = glm::min(node.low, corner);
      node.high = glm::max(node.high, corner);
    }
  }
  const std::size_t index = nodes_.size();
  nodes_.push_back(node);
  if (count <= 2) return;
  const glm::vec3 size = node.high - node.low;
  const auto axis = static_cast<int>(std::max_element(&size.x, &size.x + 3) - &size.x);
  std::ranges::nth_element(begin, begin + count / 2, begin + count, {},
                           [&](const Corners& c) { return c[0][axis] + c[1][axis] + c[2][axis]; });
  build(first, count / 2);
  nodes_[index].first = static_cast<Index>(nodes_.size());
  nodes_[index].count = 0;
  build(first + count / 2, count - count / 2);
}

std::optional<glm::vec3> TriangleTree::nearest(const glm::vec3& point, float horizon) const {
  const auto gap = [&](Index node) { return squared(point - glm::clamp(point, nodes_[node].low, nodes_[node].high)); };
  std::optional<glm::vec3> best;
  float least = horizon * horizon;
  std::array<Index, 64> stack{};  // Halving bounds the depth.
  for (std::size_t depth = 1; depth > 0;) {
    const Index index = stack[--depth];
    const Node& node = nodes_[index];
    if (!(gap(index) < least)) continue;
    if (node.count == 0) {
      const bool first_is_nearer = gap(index + 1) < gap(node.first);
      stack[depth++] = first_is_nearer ? node.first : index + 1;
      stack[depth++] = first_is_nearer ? index + 1 : node.first;
    }
    for (Index k = 0; k < node.count; ++k) {
      const glm::vec3 candidate = nearest_on_triangle(point, triangles_[node.first + k]);
      if (squared(point - candidate) >= least) continue;
      least = squared(point - candidate);
      best = candidate;
    }
  }
  return best;
}

}  // namespace wobble
