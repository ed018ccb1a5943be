#include "app/chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/widgets.h"

namespace wobble {
namespace {

// Returns in how many pieces it is drawn.
int draw_curve(const ChartPlane& plane, const Curve& curve) {
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  if (curve.style == Curve::Style::dots) {
    constexpr std::size_t most_dots = 1500;
    for (std::size_t k = 0; k < curve.points.size(); k += curve.points.size() / most_dots + 1) {
      if (plane.shows(curve.points[k]))
        canvas.AddCircle(to_imgui(plane.at(curve.points[k])), px(2.2F), curve.colour, 8, px(1.1F));
    }
    return 1;
  }
  std::vector<ImVec2> line;
  int pieces = 0;
  const auto end_piece = [&] {
    if (line.size() == 1) canvas.AddCircleFilled(line[0], px(1.2F), curve.colour);
    canvas.AddPolyline(line.data(), static_cast<int>(line.size()), curve.colour, 0,
                       px(curve.style == Curve::Style::run ? 1.6F : 1));
    pieces += line.empty() ? 0 : 1;
    line.clear();
  };
  const PlotPoint* present = nullptr;
  for (const PlotPoint& point : curve.points) {
    if (point.time <= plane.chart.now) present = &point;
    if (!plane.shows(point)) {
      end_piece();
    } else if (line.empty() || glm::distance(plane.at(point), to_glm(line.back())) > 1) {
      line.push_back(to_imgui(plane.at(point)));
    }
  }
  end_piece();
  if (present != nullptr && plane.shows(*present))
    canvas.AddCircleFilled(to_imgui(plane.at(*present)), px(3.5F), curve.colour);
  return pieces;
}

// The later of two that are close is the one that is named. Of a dragged slider, that is where it was left.
void draw_changes(const ChartPlane& plane, std::span<const Curve* const> curves) {
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  std::vector<const PlotPoint*> changes;
  for (const Curve* curve : curves) {
    double next = std::numeric_limits<double>::infinity();
    for (auto point = curve->points.rbegin(); point != curve->points.rend(); ++point) {
      if (point->change.empty() || std::exchange(next, point->time) < point->time + 0.25) continue;
      changes.push_back(&*point);
      if (plane.shows(*point)) canvas.AddNgon(to_imgui(plane.at(*point)), px(5), theme::text, 4, px(1.5F));
    }
  }
  if (!plane.chart.over_time) return;
  std::ranges::sort(changes, std::greater(), &PlotPoint::time);
  float taken = plane.rect.high.x;
  for (const PlotPoint* change : changes) {
    const float x = plane.at(change->x, 0).x;
    if (x < plane.rect.low.x || x > plane.rect.high.x) continue;
    canvas.AddLine({x, plane.rect.low.y}, {x, plane.rect.high.y}, theme::hovered);
    ui::mark(fmt::format("change {}", change->change), {{x, plane.rect.low.y}, {x, plane.rect.high.y}});
    const float width = ui::text_width(change->change) + px(16);
    const float left = x + width <= taken ? x : x - width;
    if (left + width > taken || left < plane.rect.low.x) continue;
    ui::draw_text({left + px(8), plane.rect.low.y + px(2)}, change->change, theme::muted);
    taken = left;
  }
}

void draw_readout(const ChartPlane& plane, std::span<const Curve* const> curves) {
  const Chart& chart = plane.chart;
  const glm::vec2 pointer = to_glm(ImGui::GetMousePos());
  ImDrawList& canvas = *ImGui::GetWindowDrawList();
  if (chart.over_time) canvas.AddLine({pointer.x, plane.rect.low.y}, {pointer.x, plane.rect.high.y}, theme::muted);
  const auto gap = [&](const PlotPoint& point) {
    if (chart.over_time) return std::abs(plane.at(point.x, 0).x - pointer.x);
    return plane.shows(point) ? glm::distance(plane.at(point), pointer) : std::numeric_limits<float>::infinity();
  };
  ImGui::BeginTooltip();
  for (const Curve* curve : curves) {
    const auto nearest = std::ranges::min_element(curve->points, {}, gap);
    if (nearest == curve->points.end() || !plane.shows(*nearest)) continue;
    canvas.AddCircle(to_imgui(plane.at(*nearest)), px(5), theme::text, 0, px(1.5F));
    std::string words = ui::narrow() ? "" : fmt::format("{}: ", nearest->title.empty() ? curve->label : nearest->title);
    if (!chart.over_time) words += fmt::format("{:.5g} {}, ", nearest->x, chart.axes.x_unit);
    words += fmt::format("{} {}", number_text(nearest->y, 6), curve->unit.empty() ? chart.axes.y_unit : curve->unit);
    if (const double time = chart.over_time ? nearest->x : nearest->time; std::isfinite(time))
      words += fmt::format(" at {:.2f} s", time);
    ui::text(words, curve->colour);
  }
  ui::text(fmt::format("{}{}", chart.has_range ? "Drag to measure a range. " : "",
                       ui::narrow() ? "Pinch to zoom." : "Turn the wheel to zoom."),
           theme::muted);
  ImGui::EndTooltip();
}

// Keeps the value at that share of the axis where it is.
void zoom_axis(ChartAxis& axis, double share, double factor, double shift) {
  const double span = axis.high - axis.low;
  const double fixed = axis.low + share * span;
  const double next = std::clamp(span * factor, 1e-6 * std::abs(fixed) + 1e-30, 1e30);
  axis = {fixed - (share + shift) * next, fixed + (1 - share - shift) * next};
}

}  // namespace

void ChartView::draw_legend(const Chart& chart, Rect rect) {
  const float padding = px(26);
  float wanted = 0;
  for (const Curve& curve : chart.curves) wanted += ui::text_width(curve.label) + padding;
  // A phone has them in rows of two.
  const std::size_t columns = ui::narrow() ? std::min<std::size_t>(chart.curves.size(), 2) : chart.curves.size();
  const bool fits = !ui::narrow() && wanted < rect.size().x;
  const float column = rect.size().x / static_cast<float>(columns);
  const float height = ui::narrow() && chart.curves.size() > 1 ? ImGui::GetFrameHeight() : rect.size().y;
  glm::vec2 corner = rect.low;
  for (std::size_t index = 0; index < chart.curves.size(); ++index) {
    const Curve& curve = chart.curves[index];
    const float width = fits ? ui::text_width(curve.label) + padding : column;
    // Of "key = value", it is the value that tells the curves apart.
    const std::size_t equals =
        fits || wanted < static_cast<float>(chart.curves.size()) * column ? std::string::npos : curve.label.find(" = ");
    const std::string label = equals == std::string::npos ? curve.label : curve.label.substr(equals + 3);
    if (chart.curves.size() > 1) {
      ImGui::SetCursorScreenPos(to_imgui(corner));
      if (ImGui::InvisibleButton(fmt::format("curve {}", index).c_str(), {width, height}))
        shows(index) ? static_cast<void>(hidden_.insert(index)) : static_cast<void>(hidden_.erase(index));
      ui::mark("legend " + label);
      ui::tooltip(curve.label + (!shows(index) ? "\nClick to show it." : "\nClick to hide it."));
    }
    const ImVec2 dot(corner.x + px(4), corner.y + height / 2);
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    !shows(index) ? canvas.AddCircle(dot, px(3.5F), curve.colour) : canvas.AddCircleFilled(dot, px(4), curve.colour);
    ui::draw_text({corner.x + px(14), dot.y - ImGui::GetFontSize() / 2}, label,
                  !shows(index) ? theme::hovered : theme::muted, width - px(16));
    corner = (index + 1) % columns == 0 ? glm::vec2(rect.low.x, corner.y + height) : corner + glm::vec2(width, 0);
  }
}

// Beside an axis, the wheel zooms that axis alone.
void ChartView::follow_pointer(const ChartPlane& plane) {
  const ImGuiIO& io = ImGui::GetIO();
  const bool hovered = ImGui::IsItemHovered();
  const Pinch pinch = hovered ? std::exchange(ui::context().pinch, std::nullopt).value_or(Pinch{}) : Pinch{};
  const double factor = (hovered && !ui::narrow() ? std::pow(0.85, io.MouseWheel) : 1) / pinch.spread;
  const bool dragged = zoom_ && !ui::narrow() && ImGui::IsItemActive() && !ImGui::IsItemActivated() &&
                       (!plane.chart.has_range || ImGui::IsMouseDown(ImGuiMouseButton_Right));
  const glm::vec2 shift = ((dragged ? to_glm(io.MouseDelta) : glm::vec2(0)) + pinch.shift) / plane.rect.size();
  if (factor == 1 && shift == glm::vec2(0)) return;
  const glm::vec2 share = (to_glm(io.MousePos) - plane.rect.low) / plane.rect.size();
  auto& [x, y] = zoom_.emplace(std::array{plane.x, plane.y});
  if (share.x >= 0) zoom_axis(x, share.x, factor, shift.x);
  if (share.y <= 1) zoom_axis(y, 1 - share.y, factor, -shift.y);
}

// A click lets go of it.
void ChartView::choose_range(const ChartPlane& plane) {
  const ImGuiIO& io = ImGui::GetIO();
  if (ImGui::IsItemActive() && ImGui::IsMouseDown(ImGuiMouseButton_Left)) {
    const double x = std::lerp(plane.x.low, plane.x.high,
                               std::clamp((io.MousePos.x - plane.rect.low.x) / plane.rect.size().x, 0.0F, 1.0F));
    if (ImGui::IsItemActivated()) pressed_at_ = x;
    const bool dragged = std::abs(io.MousePos.x - io.MouseClickedPos[0].x) > px(4);
    range = dragged ? std::optional(Interval{std::min(x, pressed_at_), std::max(x, pressed_at_)}) : std::nullopt;
  }
  if (!range) return;
  const auto edge = [&](double x) { return std::clamp(plane.at(x, 0).x, plane.rect.low.x, plane.rect.high.x); };
  ImGui::GetWindowDrawList()->AddRectFilled({edge(range->low), plane.rect.low.y},
                                            {edge(range->high), plane.rect.high.y}, IM_COL32(255, 255, 255, 28));
}

Rect ChartView::draw(const Chart& chart, glm::vec2 size) {
  const glm::vec2 corner = to_glm(ImGui::GetCursorScreenPos());
  Rect rest{corner, corner + size};
  const std::string y_title = axis_title(chart.axes.y_name, chart.axes.y_unit);
  Rect heading = rest.cut_top(px(22));
  ui::draw_text(heading.cut_left(ui::text_width(y_title) + px(20)).low + glm::vec2(0, px(3)), y_title, theme::text);
  const std::size_t rows = ui::narrow() && chart.curves.size() > 1 ? (chart.curves.size() + 1) / 2 : 0;
  const float below = static_cast<float>(rows) * ImGui::GetFrameHeight();
  draw_legend(chart, rows > 0 ? Rect{{corner.x, rest.high.y}, rest.high + glm::vec2(0, below)} : heading);

  std::vector<const Curve*> curves;
  for (std::size_t index = 0; index < chart.curves.size(); ++index) {
    if (shows(index)) curves.push_back(&chart.curves[index]);
  }
  ChartPlane plane =
      fitted_plane(chart, curves, {rest.low + glm::vec2(px(58), px(2)), rest.high - glm::vec2(0, px(18))});
  if (zoom_) std::tie(plane.x, plane.y) = std::tuple_cat(*zoom_);
  if (plane.rect.size().x >= 1 && plane.rect.size().y >= 1) {
    ui::mark("chart", plane.rect);
    draw_grid(plane);
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.PushClipRect(to_imgui(plane.rect.low), to_imgui(plane.rect.high + glm::vec2(px(4), 0)), true);
    draw_changes(plane, curves);
    for (const Curve* curve : curves)
      ui::mark(fmt::format("curve {} in {} pieces", curve - chart.curves.data() + 1, draw_curve(plane, *curve)),
               plane.rect);
    canvas.PopClipRect();
    // The first of two items in one place takes the click.
    if (zoom_) {
      ImGui::SetCursorScreenPos(
          to_imgui(plane.rect.high - glm::vec2(ui::button_width("Fit"), ImGui::GetFrameHeight()) - px(4)));
      if (ui::button("Fit", "Shows the whole of the curves again.", true)) zoom_.reset();
    }
    ImGui::SetCursorScreenPos(to_imgui(rest.low));
    ImGui::InvisibleButton("plane", to_imgui(rest.size()),
                           ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight);
    follow_pointer(plane);
    if (chart.has_range) choose_range(plane);
    const bool reading = ui::narrow() ? ImGui::IsItemActive() : ImGui::IsItemHovered();
    if (reading && plane.rect.contains(to_glm(ImGui::GetMousePos()))) draw_readout(plane, curves);
  }
  ImGui::SetCursorScreenPos(to_imgui(corner));
  ImGui::Dummy({size.x, size.y + below});
  return plane.rect;
}

}  // namespace wobble
