#include "app/chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/widgets.h"

namespace wobble {
namespace {

struct Axis {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void include(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }

  void widen(double share) {
    if (low > high) *this = {0, 1};
    const double margin = std::max({share * (high - low), 2e-5 * std::abs(high), high > low ? 0 : 1e-3});
    *this = {low - margin, high + margin};
  }

  float share(double value) const { return static_cast<float>((value - low) / (high - low)); }

  // Multiples of 1, 2 or 5 times a power of ten.
  std::vector<double> ticks(double most, double least_step) const {
    const double rough = std::max((high - low) / std::max(most, 2.0), least_step);
    double step = std::pow(10, std::floor(std::log10(rough)));
    for (const double factor : {2.0, 2.5, 2.0}) step *= step < rough ? factor : 1;
    std::vector<double> values;
    for (auto k = static_cast<std::int64_t>(std::ceil(low / step)); static_cast<double>(k) * step <= high; ++k)
      values.push_back(static_cast<double>(k) * step);
    return values;
  }
};

struct Plane {
  const Chart& chart;
  Rect rect;
  Axis x, y;

  bool shows(const PlotPoint& point) const { return std::isfinite(height(point)); }
  double height(const PlotPoint& point) const { return chart.logarithmic ? std::log10(std::abs(point.y)) : point.y; }
  glm::vec2 at(double across, double up) const {
    return rect.low + rect.size() * glm::vec2(x.share(across), 1 - y.share(up));
  }
  glm::vec2 at(const PlotPoint& point) const { return at(point.x, height(point)); }
};

Plane fit(const Chart& chart, Rect rect) {
  Plane plane{chart, rect};
  for (const Curve& curve : chart.curves) {
    for (const PlotPoint& point : curve.points) {
      if (!plane.shows(point)) continue;
      plane.x.include(point.x);
      plane.y.include(plane.height(point));
    }
  }
  if (chart.over_time && plane.x.low <= plane.x.high) plane.x.include(plane.x.low + 2);
  plane.x.widen(chart.over_time ? 0 : 0.05);
  if (chart.logarithmic && plane.y.low <= plane.y.high) plane.y = {std::floor(plane.y.low), std::ceil(plane.y.high)};
  plane.y.widen(0.06);
  return plane;
}

void draw_axes(const Plane& plane) {
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  const Rect& rect = plane.rect;
  const PlotAxes& axes = plane.chart.axes;
  canvas.AddRectFilled(to_imgui(rect.low), to_imgui(rect.high), theme::raised);
  const std::string x_title = fmt::format("{}, {}", axes.x_name, axes.x_unit);
  const float title_x = rect.high.x - ui::text_width(x_title);
  ui::draw_text({title_x, rect.high.y + px(3)}, x_title, theme::text);
  for (const double tick : plane.x.ticks(rect.size().x / px(80), 0)) {
    const float x = plane.at(tick, 0).x;
    const std::string text = fmt::format("{:.6g}", tick);
    canvas.AddLine({x, rect.low.y}, {x, rect.high.y}, theme::field);
    if (x + ui::text_width(text) < title_x)
      ui::draw_text({x - ui::text_width(text) / 2, rect.high.y + px(3)}, text, theme::muted);
  }
  for (const double tick : plane.y.ticks(rect.size().y / px(24), plane.chart.logarithmic ? 1 : 0)) {
    const float y = plane.at(0, tick).y;
    const std::string text = fmt::format("{:.6g}", plane.chart.logarithmic ? std::pow(10, tick) : tick);
    canvas.AddLine({rect.low.x, y}, {rect.high.x, y}, theme::field);
    ui::draw_text({rect.low.x - ui::text_width(text) - px(6), y - ImGui::GetFontSize() / 2}, text, theme::muted);
  }
}

void draw_legend(const Chart& chart, glm::vec2 corner, float right) {
  const std::string y_title = fmt::format("{}, {}", chart.axes.y_name, chart.axes.y_unit);
  ui::draw_text(corner, y_title, theme::text);
  corner.x += ui::text_width(y_title) + px(24);
  const float room = (right - corner.x) / static_cast<float>(chart.curves.size()) - px(30);
  float wanted = 0;
  for (const Curve& curve : chart.curves) wanted += ui::text_width(curve.label) + px(30);
  const bool fits = wanted < right - corner.x;
  for (const Curve& curve : chart.curves) {
    // Of "key = value", it is the value that tells the curves apart.
    const std::size_t equals = fits ? std::string::npos : curve.label.find(" = ");
    const std::string label = equals == std::string::npos ? curve.label : curve.label.substr(equals + 3);
    const float width = fits ? ui::text_width(label) : std::min(room, ui::text_width(label));
    ImGui::GetWindowDrawList()->AddCircleFilled({corner.x + px(4), corner.y + ImGui::GetFontSize() / 2}, px(4),
                                                curve.colour);
    ui::draw_text(corner + glm::vec2(px(14), 0), label, theme::muted, width + 1);
    ui::mark("legend " + label, {corner, corner + glm::vec2(px(14) + width, ImGui::GetFontSize())});
    corner.x += width + px(30);
  }
}

void draw_curve(const Plane& plane, const Curve& curve) {
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  std::vector<ImVec2> line;
  const PlotPoint* present = nullptr;
  for (const PlotPoint& point : curve.points) {
    if (!plane.shows(point)) continue;
    if (point.time <= plane.chart.now) present = &point;
    const glm::vec2 place = plane.at(point);
    if (line.empty() || glm::distance(place, to_glm(line.back())) > 1) line.push_back(to_imgui(place));
  }
  canvas.AddPolyline(line.data(), static_cast<int>(line.size()), curve.colour, 0, px(1.6F));
  if (present != nullptr) canvas.AddCircleFilled(to_imgui(plane.at(*present)), px(3.5F), curve.colour);
}

void draw_readout(const Plane& plane) {
  const Chart& chart = plane.chart;
  const glm::vec2 pointer = to_glm(ImGui::GetMousePos());
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  if (chart.over_time) canvas.AddLine({pointer.x, plane.rect.low.y}, {pointer.x, plane.rect.high.y}, theme::muted);
  const auto gap = [&](const PlotPoint& point) {
    if (!plane.shows(point)) return std::numeric_limits<float>::infinity();
    return chart.over_time ? std::abs(plane.at(point).x - pointer.x) : glm::distance(plane.at(point), pointer);
  };
  ImGui::BeginTooltip();
  for (const Curve& curve : chart.curves) {
    const auto nearest = std::ranges::min_element(curve.points, {}, gap);
    if (nearest == curve.points.end() || !plane.shows(*nearest)) continue;
    canvas.AddCircle(to_imgui(plane.at(*nearest)), px(5), theme::text, 0, px(1.5F));
    const std::string across = chart.over_time ? "" : fmt::format("{:.5g} {}, ", nearest->x, chart.axes.x_unit);
    ui::text(
        fmt::format("{}: {}{:.6g} {} at {:.2f} s", curve.label, across, nearest->y, chart.axes.y_unit, nearest->time),
        curve.colour);
  }
  ImGui::EndTooltip();
}

}  // namespace

void draw_chart(const Chart& chart) {
  ImGui::Dummy(ImGui::GetContentRegionAvail());
  const Rect whole = ui::item_rect();
  const Plane plane = fit(chart, {whole.low + glm::vec2(px(62), px(22)), whole.high - glm::vec2(0, px(18))});
  if (plane.rect.size().x < 1 || plane.rect.size().y < 1) return;
  ui::mark("chart", plane.rect);
  draw_axes(plane);
  draw_legend(chart, {plane.rect.low.x, whole.low.y}, whole.high.x);
  for (const Curve& curve : chart.curves) draw_curve(plane, curve);
  const bool any_points = std::ranges::any_of(chart.curves, [](const Curve& curve) { return !curve.points.empty(); });
  if (any_points && ImGui::IsItemHovered() && plane.rect.contains(to_glm(ImGui::GetMousePos()))) draw_readout(plane);
}

}  // namespace wobble
