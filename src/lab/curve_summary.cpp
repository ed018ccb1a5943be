#include "lab/curve_summary.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace wobble {
namespace {

struct Regression {
  glm::dvec2 mean{0};
  double slope = 0;
  double explained = 0;  // The share of the variance, r².
};

Regression regress(std::span<const glm::dvec2> points) {
  Regression line;
  for (const glm::dvec2& point : points) line.mean += point / static_cast<double>(points.size());
  glm::dvec2 squares(0);
  double products = 0;
  for (const glm::dvec2& point : points) {
    const glm::dvec2 offset = point - line.mean;
    squares += offset * offset;
    products += offset.x * offset.y;
  }
  if (squares.x > 0 && squares.y > 0)
    line = {line.mean, products / squares.x, products * products / (squares.x * squares.y)};
  return line;
}

struct Crossing {
  double x;
  std::size_t after;  // The first point beyond it.
};

// One counts once the curve has gone on by the margin, so that a ripple makes none.
std::vector<Crossing> crossings_of(std::span<const glm::dvec2> points, double level, double margin) {
  std::vector<Crossing> crossings;
  std::optional<Crossing> latest;
  bool above = points[0].y > level;
  for (std::size_t k = 1; k < points.size(); ++k) {
    const glm::dvec2 a = points[k - 1];
    const glm::dvec2 b = points[k];
    if ((a.y > level) != (b.y > level)) latest = {std::lerp(a.x, b.x, (level - a.y) / (b.y - a.y)), k};
    if (!latest || (above ? level - b.y : b.y - level) <= margin) continue;
    crossings.push_back(*latest);
    above = !above;
  }
  return crossings;
}

// The top of the parabola through the farthest point between two crossings, and its neighbours.
double extreme_between(std::span<const glm::dvec2> points, const Crossing& first, const Crossing& second,
                       double level) {
  const std::span swing = points.subspan(first.after, second.after - first.after);
  const glm::dvec2* peak =
      &*std::ranges::max_element(swing, {}, [&](const glm::dvec2& point) { return std::abs(point.y - level); });
  const double rise = (peak[1].y - peak[-1].y) / 2;
  const double bend = peak[1].y - 2 * peak->y + peak[-1].y;
  return std::abs(bend) > std::abs(rise) ? peak->y - rise * rise / (2 * bend) : peak->y;
}

// An error in the level moves the two ends of a swing opposite ways, so the middles of the swings give the period.
void add_swings(std::span<const glm::dvec2> points, std::span<const Crossing> crossings, CurveSummary& summary) {
  std::vector<glm::dvec2> extremes;
  for (std::size_t k = 1; k < crossings.size(); ++k)
    extremes.emplace_back((crossings[k - 1].x + crossings[k].x) / 2,
                          extreme_between(points, crossings[k - 1], crossings[k], summary.mean));
  const std::size_t cycles = (extremes.size() - 1) / 2;
  summary.period = cycles > 0 ? (extremes[2 * cycles].x - extremes[0].x) / static_cast<double>(cycles)
                              : crossings[2].x - crossings[0].x;
  std::vector<glm::dvec2> logarithms;
  double sum = 0;
  for (std::size_t k = 1; k < extremes.size(); ++k) {
    const double swing = std::abs(extremes[k].y - extremes[k - 1].y);
    logarithms.emplace_back(extremes[k].x, std::log(swing));
    sum += swing;
  }
  summary.amplitude = sum / static_cast<double>(2 * logarithms.size());
  if (logarithms.size() > 1) summary.decay = -regress(logarithms).slope;
}

// Near a level, the slope is -λ times the distance from it.
std::optional<double> approach_rate(std::span<const glm::dvec2> points) {
  std::vector<glm::dvec2> slopes;
  for (std::size_t k = 1; k < points.size(); ++k) {
    const glm::dvec2 step = points[k] - points[k - 1];
    slopes.emplace_back(points[k].y - step.y / 2, step.y / step.x);
  }
  const Regression line = regress(slopes);
  return slopes.size() > 2 && line.explained > 0.995 ? std::optional(-line.slope) : std::nullopt;
}

}  // namespace

std::optional<CurveSummary> summary_of(std::span<const glm::dvec2> points) {
  if (points.size() < 2) return std::nullopt;
  const Regression line = regress(points);
  const glm::dvec2 span = points.back() - points.front();
  const auto [low, high] = std::ranges::minmax(points, {}, [](const glm::dvec2& point) { return point.y; });
  CurveSummary summary{span.x, span.y, line.mean.y, line.slope, (high.y - low.y) / 2};
  // The second is the rounding of single precision.
  if (!std::ranges::is_sorted(points, {}, [](const glm::dvec2& point) { return point.x; }) ||
      summary.amplitude <= 1e-6 * std::abs(summary.mean))
    return summary;
  const std::vector<Crossing> crossings = crossings_of(points, summary.mean, summary.amplitude / 20);
  if (crossings.size() > 2) {
    add_swings(points, crossings, summary);
  } else {
    summary.decay = approach_rate(points);
  }
  return summary;
}

}  // namespace wobble
