#include "sim/collision/surface/proximity.h"

#include <algorithm>
#include <cmath>

namespace wobble {
namespace {

float unit(float value) { return std::min(std::max(value, 0.0F), 1.0F); }
float ratio(float part, float whole) { return part / std::max(whole, 1e-30F); }

glm::vec4 point_weights(const Quad& p) {
  const glm::vec3 u = p[2] - p[1];
  const glm::vec3 v = p[3] - p[1];
  const glm::vec3 arm = p[0] - p[1];
  const glm::vec3 normal = glm::cross(u, v);
  const float area = glm::dot(normal, normal);
  const float second = glm::dot(glm::cross(arm, v), normal);
  const float third = glm::dot(glm::cross(u, arm), normal);
  const std::array<float, 3> shares{area - second - third, second, third};
  if (area > 1e-30F && std::min({shares[0], second, third}) >= 0)
    return {1, -shares[0] / area, -second / area, -third / area};

  // The nearest point is on an edge that has the point on its far side.
  glm::vec4 best(1, -1, 0, 0);
  float least = glm::dot(arm, arm);
  for (int k = 0; k < 3; ++k) {
    if (shares[k] > 0 && area > 1e-30F) continue;
    const int from = 1 + (k + 1) % 3;
    const int to = 1 + (k + 2) % 3;
    const glm::vec3 edge = p[to] - p[from];
    const float along = unit(ratio(glm::dot(p[0] - p[from], edge), glm::dot(edge, edge)));
    const glm::vec3 line = p[0] - p[from] - along * edge;
    if (glm::dot(line, line) >= least) continue;
    least = glm::dot(line, line);
    best = {1, 0, 0, 0};
    best[from] = along - 1;
    best[to] = -along;
  }
  return best;
}

glm::vec4 segment_weights(const Quad& p) {
  const glm::vec3 u = p[1] - p[0];
  const glm::vec3 v = p[3] - p[2];
  const glm::vec3 arm = p[2] - p[0];
  const glm::vec3 normal = glm::cross(u, v);
  const float uv = glm::dot(u, v);
  // Nearest on the first to the second's line, then on the second to that, then on the first again.
  float s = unit(ratio(glm::dot(glm::cross(arm, v), normal), glm::dot(normal, normal)));
  const float t = unit(ratio(s * uv - glm::dot(arm, v), glm::dot(v, v)));
  s = unit(ratio(t * uv + glm::dot(arm, u), glm::dot(u, u)));
  return {1 - s, s, t - 1, -t};
}

}  // namespace

Proximity proximity(const Quad& points, bool with_triangle) {
  const glm::vec4 weights = with_triangle ? point_weights(points) : segment_weights(points);
  const glm::vec3 line =
      weights.y * (points[1] - points[0]) + weights.z * (points[2] - points[0]) + weights.w * (points[3] - points[0]);
  const float distance = glm::length(line);
  return {weights, distance > 1e-8F ? line / distance : glm::vec3(0), distance};
}

float plane_gap(const Quad& points, bool with_triangle, const glm::vec3& normal) {
  const auto height = [&](std::size_t k) { return glm::dot(points[k] - points[0], normal); };
  const float top = std::max(height(2), height(3));
  return with_triangle ? -std::max(top, height(1)) : std::min(0.0F, height(1)) - top;
}

}  // namespace wobble
