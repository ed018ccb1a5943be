#include "app/chart_plane.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/widgets.h"

namespace wobble {
namespace {

void extend(ChartAxis& axis, double value) { axis = {std::min(axis.low, value), std::max(axis.high, value)}; }

void widen(ChartAxis& axis, double share) {
  if (axis.low > axis.high) axis = {0, 1};
  const auto [low, high] = axis;
  const double margin = std::max({share * (high - low), 2e-5 * std::abs(high), high > low ? 0 : 1e-3});
  axis = {low - margin, high + margin};
}

// Multiples of 1, 2 or 5 times a power of ten.
std::vector<double> ticks_of(const ChartAxis& axis, double most, double least_step) {
  const double rough = std::max((axis.high - axis.low) / std::max(most, 2.0), least_step);
  double step = std::pow(10, std::floor(std::log10(rough)));
  for (const double factor : {2.0, 2.5, 2.0}) step *= step < rough ? factor : 1;
  std::vector<double> values;
  for (auto k = static_cast<std::int64_t>(std::ceil(axis.low / step)); static_cast<double>(k) * step <= axis.high; ++k)
    values.push_back(static_cast<double>(k) * step);
  return values;
}

}  // namespace

// A point that is far outside is brought nearer, so that a float still draws its line well.
glm::vec2 ChartPlane::at(double across, double up) const {
  return rect.low + rect.size() * glm::vec2(glm::clamp(glm::dvec2(x.share(across), 1 - y.share(up)), -1e3, 1e3));
}

ChartPlane fitted_plane(const Chart& chart, std::span<const Curve* const> curves, Rect rect) {
  ChartPlane plane{chart, rect};
  const auto runs_away = [](const Curve* curve) { return std::ranges::any_of(curve->points, &PlotPoint::runaway); };
  const bool any_sound = !std::ranges::all_of(curves, runs_away);
  for (const Curve* curve : curves) {
    // A formula that is far off must not squeeze the run flat.
    if (curve->style == Curve::Style::formula) continue;
    for (const PlotPoint& point : curve->points) {
      if (chart.over_time) extend(plane.x, point.x);
      if (!plane.shows(point) || (point.runaway && any_sound && !chart.logarithmic)) continue;
      extend(plane.x, point.x);
      extend(plane.y, plane.height(point));
    }
  }
  if (chart.over_time && plane.x.low <= plane.x.high) extend(plane.x, plane.x.low + 2);
  widen(plane.x, chart.over_time ? 0 : 0.05);
  if (chart.logarithmic && plane.y.low <= plane.y.high) plane.y = {std::floor(plane.y.low), std::ceil(plane.y.high)};
  widen(plane.y, 0.06);
  return plane;
}

std::string axis_title(std::string_view name, std::string_view unit) {
  return fmt::format("{}{}{}", name, unit.empty() ? "" : ", ", unit);
}

void draw_grid(const ChartPlane& plane) {
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const Rect& rect = plane.rect;
  const PlotAxes& axes = plane.chart.axes;
  canvas.AddRectFilled(to_imgui(rect.low), to_imgui(rect.high), theme::raised);
  const std::string x_title = axis_title(axes.x_name, axes.x_unit);
  const float title_x = rect.high.x - ui::text_width(x_title);
  ui::draw_text({title_x, rect.high.y + px(3)}, x_title, theme::text);
  for (const double tick : ticks_of(plane.x, rect.size().x / px(70), 0)) {
    const float x = plane.at(tick, 0).x;
    const std::string text = number_text(tick, 7);
    canvas.AddLine({x, rect.low.y}, {x, rect.high.y}, theme::field);
    if (x + ui::text_width(text) < title_x)
      ui::draw_text({x - ui::text_width(text) / 2, rect.high.y + px(3)}, text, theme::muted);
  }
  const bool decades = plane.chart.logarithmic && plane.y.high - plane.y.low > 1;
  for (const double tick : ticks_of(plane.y, rect.size().y / px(24), decades ? 1 : 0)) {
    const float y = plane.at(0, tick).y;
    const std::string text = plane.chart.logarithmic ? number_text(std::pow(10, tick), 3) : number_text(tick, 7);
    canvas.AddLine({rect.low.x, y}, {rect.high.x, y}, theme::field);
    ui::draw_text({rect.low.x - ui::text_width(text) - px(6), y - ImGui::GetFontSize() / 2}, text, theme::muted);
  }
}

}  // namespace wobble
