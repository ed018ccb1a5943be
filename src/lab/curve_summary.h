// The figures that are read off a stretch of a curve.
#pragma once

#include <glm/vec2.hpp>
#include <optional>
#include <span>

namespace wobble {

struct CurveSummary {
  double length = 0;  // From the first point to the last, in x,
  double change = 0;  // and in y.
  double mean = 0;
  double slope = 0;      // Of the straight line that fits best.
  double amplitude = 0;  // Half of a mean swing, or with no swings half of the range.
  std::optional<double> period;
  std::optional<double> decay;  // λ, if the swings shrink as exp(-λ x), or if the curve nears a level so.
};

// Empty for fewer than two points. The last two figures need x to rise.
std::optional<CurveSummary> summary_of(std::span<const glm::dvec2> points);

}  // namespace wobble
