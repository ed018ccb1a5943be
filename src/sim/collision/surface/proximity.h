// The nearest points of a point and a triangle, or of two segments.
#pragma once

#include <array>

#include "sim/field.h"

namespace wobble {

// A point and a triangle's corners, or the ends of two segments. A segment may have both ends the same.
struct Encounter {
  std::array<Index, 4> points{};
  bool with_triangle = false;

  bool operator==(const Encounter&) const = default;
};

using Quad = std::array<glm::vec3, 4>;

struct Proximity {
  glm::vec4 weights;  // Blends the four points into the line from the second side's nearest point to the first's.
  glm::vec3 normal;   // Along that line. Zero if the two touch.
  float distance;     // m
};

Proximity proximity(const Quad& points, bool with_triangle);

// The least that any point of the first side lies beyond any of the second, along `normal`. Both sides are convex and
// move in straight lines, so if this is positive before and after a step, they have not met.
float plane_gap(const Quad& points, bool with_triangle, const glm::vec3& normal);

}  // namespace wobble
