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
  phase,
  probes
};
inline constexpr std::size_t plot_kind_count = 10;  // Those before the probes, which have curves of their own.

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
  double y;              // Not a number in a gap.
  bool runaway = false;  // The run has gone wrong by then.
  // These two point into the series.
  std::string_view title{};   // The pane's, then.
  std::string_view change{};  // The first of those made there.
};

// By its option of compare.plot. Empty for any other word.
std::optional<PlotKind> plot_named(std::string_view name);

// `axis` is the coordinate of the phase portrait: 0, 1 or 2.
PlotAxes axes_of(PlotKind kind, int axis);
std::vector<PlotPoint> curve_of(const Series& series, std::size_t pane, PlotKind kind, ParticleId inspected, int axis);

// What the pane has been, such as "XPBD, then Runge-Kutta 4".
std::string curve_title(const Series& series, std::size_t pane);

// Every quantity, with a row for each frame of each pane.
std::string series_as_csv(const Series& series);

}  // namespace wobble
