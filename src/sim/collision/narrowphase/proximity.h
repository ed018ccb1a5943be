// The nearest points of a point and a triangle, or of two segments.
#pragma once

#include <array>
#include <optional>

#include <algorithm>
#include <glm/common.hpp>

#include "sim/core/field.h"

namespace wobble {

// A point and a triangle's corners, or the ends of two segments. A segment may have both ends the same.
struct PrimitivePair {
  std::array<Index, 4> points{};
  bool with_triangle = false;

  bool operator==(const PrimitivePair&) const = default;
};

using Quad = std::array<glm::vec3, 4>;

struct Proximity {
  glm::vec4 weights;  // Blends the four points into the line from the second side's nearest point to the first's.
  glm::vec3 normal;   // Along that line. Zero if the two touch.
  float distance;     // m
};

struct Measurement {
  Proximity nearest;  // before a move
  // After it: the least that any point of the first side lies beyond any of the second, along that normal. Both sides
  // are convex and move in straight lines, so if this is positive, they have not met.
  float gap;
};

// In m, one for each pair and in whole batches. Either may be null.
struct PairDistances {
  const float* ranges = nullptr;
  const float* limits = nullptr;  // Each pair is first advanced until it is that near, or can no longer come so near.
};

// Pairs of one kind, which are measured together in vector lanes.
class PrimitivePairList {
 public:
  static constexpr std::size_t capacity = 4 * batch_width;

  explicit PrimitivePairList(bool triangles) : with_triangle(triangles) {}

  std::size_t size() const { return count_; }
  void clear() { count_ = 0; }
  void add(const std::array<Index, 4>& corners) {
    for (std::size_t k = 0; k < 4; ++k) points[k][count_] = corners[k];
    ++count_;
  }
  PrimitivePair operator[](std::size_t k) const {
    return {{points[0][k], points[1][k], points[2][k], points[3][k]}, with_triangle};
  }
  // Returns a bit for each pair that may come within its range.
  std::uint64_t measure(const glm::vec4* position, const glm::vec4* displacement, PairDistances distances = {});
  Measurement result(std::size_t k) const {
    const glm::vec4& w = blends[k];
    return {{{with_triangle ? 1 : 1 - w.x, w.x, w.y, w.z}, xyz(lines[k]), lines[k].w}, w.w};
  }

  bool with_triangle;
  std::array<std::array<Index, capacity>, 4> points;
  std::array<glm::vec4, capacity> blends;  // The last three weights, and the gap.
  std::array<glm::vec4, capacity> lines;   // The normal, and the distance.

 private:
  std::size_t count_ = 0;
};

Measurement measure(const Quad& points, const Quad& moves, bool with_triangle);

// The nearest points just before the pair would come within `limit`, if it would. By conservative advancement.
std::optional<Proximity> first_touch(const PrimitivePair& pair, float limit, const Field& position,
                                     const Field& displacement);

// The first side's value less the second's, at the nearest points.
inline glm::vec3 relative(const PrimitivePair& pair, const glm::vec4& weights, const Field& field) {
  const auto& [a, b, c, d] = pair.points;
  return xyz(weights.x * field[a] + weights.y * field[b] + weights.z * field[c] + weights.w * field[d]);
}

inline constexpr float least_lever = 0.05F;

// 1/kg: how far a unit impulse changes that. Where the nearest point is almost a pinned one, a free corner would have
// to move without bound, so this is kept from vanishing.
inline float inverse_effective_mass(const glm::vec4& weights, const glm::vec4& inverse_mass) {
  const glm::vec4 moves = glm::abs(weights * inverse_mass);
  return std::max(
      {glm::dot(weights, weights * inverse_mass), least_lever * (moves.x + moves.y + moves.z + moves.w), 1e-30F});
}

}  // namespace wobble
