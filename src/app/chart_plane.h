// A chart's data, and where on the screen a point of it lies.
#pragma once

#include "app/theme.h"
#include "lab/quantities.h"

namespace wobble {

struct Curve {
  std::string label;
  ImU32 colour;
  std::vector<PlotPoint> points;
  std::string_view unit{};  // If it is not the chart's.
  // A formula and measurements are no part of the run.
  enum class Style : std::uint8_t { run, formula, dots } style = Style::run;
};

struct Chart {
  PlotAxes axes;
  std::vector<Curve> curves;
  bool logarithmic = false;  // Then y is the magnitude, and zeros are left out.
  bool over_time = true;
  double now = 0;         // s
  bool has_range = true;  // A drag chooses a stretch of x.
};

struct ChartAxis {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  double share(double value) const { return (value - low) / (high - low); }
};

struct ChartPlane {
  const Chart& chart;
  Rect rect;
  ChartAxis x, y;

  double height(const PlotPoint& point) const { return chart.logarithmic ? std::log10(std::abs(point.y)) : point.y; }
  bool shows(const PlotPoint& point) const { return std::isfinite(height(point)); }
  glm::vec2 at(double across, double up) const;
  glm::vec2 at(const PlotPoint& point) const { return at(point.x, height(point)); }
};

// The axes hold those curves. Among several, the part of one that has run away may leave the chart.
ChartPlane fitted_plane(const Chart& chart, std::span<const Curve* const> curves, Rect rect);

std::string axis_title(std::string_view name, std::string_view unit);

// The grid, with its numbers outside the plane.
void draw_grid(const ChartPlane& plane);

}  // namespace wobble
