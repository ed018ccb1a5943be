#include "app/measuring/charts.h"

#include <fmt/format.h>
#include "io/csv.h"
#include "lab/spectrum.h"
#include "scene/words.h"

namespace wobble {
namespace {

constexpr double timeless = std::numeric_limits<double>::infinity();

std::vector<PlotPoint> plot_points(std::span<const glm::dvec2> points) {
  std::vector<PlotPoint> plotted;
  for (const glm::dvec2& point : points) plotted.push_back({timeless, point.x, point.y});
  return plotted;
}

// At the points of the first curve.
Curve formula_curve(const std::string& formula, const Curve& first) {
  VectorExpression expression({lower_case(formula), "0", "0"});
  Curve curve{formula, theme::text, {}, first.unit, Curve::Style::formula};
  for (const PlotPoint& point : first.points)
    curve.points.push_back({timeless, point.x, expression({.position = {point.x, 0, 0}, .time = point.time}).x});
  return curve;
}

Chart probe_chart(const Workspace& workspace) {
  const ProbePlot& plot = workspace.probe_plot;
  const Series& series = workspace.view_state().series;
  const std::span probes = workspace.frame().model().probes();
  const std::optional<ProbeChannel> against = find_channel(probes, plot.against);
  const std::size_t panes = workspace.runs().panes.size();
  Chart chart{.axes = {"Probes", against ? against->name : "Time", against ? against->unit : "s"},
              .over_time = !against};
  std::vector<ProbeChannel> channels;
  for (const std::string& name : plot.curves) {
    if (const std::optional<ProbeChannel> channel = find_channel(probes, name)) channels.push_back(*channel);
  }
  if (channels.empty()) return chart;
  const bool one_unit = std::ranges::count(channels, channels[0].unit, &ProbeChannel::unit) == std::ssize(channels);
  chart.axes.y_name = channels.size() == 1 ? abridged(channels[0].name) : "Readings";
  chart.axes.y_unit = one_unit ? channels[0].unit : "";
  for (const ProbeChannel& channel : channels) {
    for (std::size_t pane = 0; pane < panes; ++pane) {
      std::string label =
          panes > 1 && channels.size() == 1 ? "" : axis_title(channel.name, one_unit ? "" : channel.unit);
      if (panes > 1) label += (label.empty() ? "" : ": ") + curve_title(series, pane);
      chart.curves.push_back({label, to_imgui(pane_colour(chart.curves.size())),
                              probe_curve(series, pane, channel.name, against ? against->name : ""), channel.unit});
    }
  }
  for (const MeasuredCurve& measured : workspace.fitting.curves()) {
    const auto channel = std::ranges::find(channels, measured.channel, &ProbeChannel::name);
    if (channel != channels.end() && !against)
      chart.curves.push_back({measured.channel + ", measured", theme::text, plot_points(measured.points), channel->unit,
                              Curve::Style::dots});
  }
  if (!plot.formula.empty()) chart.curves.push_back(formula_curve(plot.formula, chart.curves[0]));
  return chart;
}

Chart quantity_chart(const Workspace& workspace, int axis) {
  const ViewState& view_state = workspace.view_state();
  const bool over_time = workspace.plot != PlotKind::phase;
  Chart chart{.axes = axes_of(workspace.plot, axis), .over_time = over_time, .has_range = over_time};
  for (std::size_t pane = 0; pane < view_state.runs.panes.size(); ++pane)
    chart.curves.push_back({curve_title(view_state.series, pane), to_imgui(pane_colour(pane)),
                            curve_of(view_state.series, pane, workspace.plot, view_state.inspected, axis),
                            chart.axes.y_unit});
  return chart;
}

}  // namespace

Chart chart_of(const Workspace& workspace, int axis) {
  Chart chart = workspace.plot == PlotKind::probes ? probe_chart(workspace) : quantity_chart(workspace, axis);
  for (const SharedFrame& pane : workspace.runs().panes) chart.now = std::max(chart.now, pane->state.time);
  return chart;
}

Chart spectrum_chart(const Chart& chart, std::optional<Interval> range) {
  Chart spectrum{
      .axes = {"Spectrum", "Frequency", "Hz", "Amplitude", chart.axes.y_unit}, .over_time = false, .has_range = false};
  for (const Curve& curve : chart.curves) {
    if (curve.style == Curve::Style::run)
      spectrum.curves.push_back(
          {curve.label, curve.colour, plot_points(spectrum_of(points_within(curve.points, range))), curve.unit});
  }
  return spectrum;
}

std::string chart_as_csv(const Chart& chart) {
  std::string text =
      fmt::format("curve,{},value,unit\n", csv_text(fmt::format("{} ({})", chart.axes.x_name, chart.axes.x_unit)));
  for (const Curve& curve : chart.curves) {
    for (const PlotPoint& point : curve.points)
      text += fmt::format("{},{},{},{}\n", csv_text(curve.label), point.x, csv_number(point.y), curve.unit);
  }
  return text;
}

}  // namespace wobble
