// What can be plotted.
#pragma once

#include "lab/sample.h"

namespace wobble {

// In the order of the choices of compare.plot.
enum class PlotKind : std::uint8_t {
  energy,
  kinetic,
  potential,
  elastic,
  momentum,
  mean_strain,
  max_strain,
  step_time,
  error,
  phase
};
inline constexpr std::size_t plot_kind_count = 10;

struct PlotAxes {
  std::string_view title;
  std::string x_name;
  std::string_view x_unit;
  std::string y_name;
  std::string_view y_unit;
};

struct PlotPoint {
  double time;  // s
  double x;
  double y;
};

// `axis` is the coordinate of the phase portrait: 0, 1 or 2.
PlotAxes axes_of(PlotKind kind, int axis);
std::vector<PlotPoint> curve_of(const Series& series, std::size_t pane, PlotKind kind, ParticleId probe, int axis);

// Every quantity, with a row for each frame of each pane.
std::string series_as_csv(const Series& series, const RunSet& runs);

}  // namespace wobble
