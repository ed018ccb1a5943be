#include "app/measuring/range_table.h"

#include <fmt/format.h>
#include "app/widgets.h"
#include "io/csv.h"
#include "lab/curve_summary.h"
#include "lab/probe_curves.h"

namespace wobble {
namespace {

constexpr float name_width = 72;
constexpr float figure_width = 102;

std::string unit_of_slope(std::string_view up, std::string_view across) {
  if (across == "s" && up.ends_with("/s")) return fmt::format("{}²", up);
  return fmt::format(fmt::runtime(across.find_first_of("/ ") == std::string_view::npos ? "{}/{}" : "{}/({})"),
                     up.empty() ? "1" : up, across);
}

}  // namespace

RangeTable::RangeTable(const Chart& chart, const ChartView& view) {
  const std::string across(chart.axes.x_unit);
  for (std::size_t k = 0; k < chart.curves.size(); ++k) {
    const Curve& curve = chart.curves[k];
    const std::optional<CurveSummary> summary =
        view.range && view.shows(k) ? summary_of(points_within(curve.points, view.range)) : std::nullopt;
    if (!summary) continue;
    const std::string unit(curve.unit);
    Column& column = columns_.emplace_back(Column{&curve,
                                                  {{"Length", summary->length, across},
                                                   {"Change", summary->change, unit},
                                                   {"Mean", summary->mean, unit},
                                                   {"Slope", summary->slope, unit_of_slope(unit, across)}}});
    if (!chart.over_time) continue;
    const std::optional<double> frequency = summary->period ? std::optional(1 / *summary->period) : std::nullopt;
    column.figures.insert(column.figures.end(), {{"Amplitude", summary->amplitude, unit},
                                                 {"Period", summary->period, "s"},
                                                 {"Frequency", frequency, "Hz"},
                                                 {"Decay", summary->decay, "/s"}});
  }
}

float RangeTable::width() const {
  return px(name_width + figure_width * static_cast<float>(std::clamp<std::size_t>(columns_.size(), 1, 2)));
}

void RangeTable::draw() const {
  if (columns_.empty()) return ui::paragraph("The range holds no curve.");
  const glm::vec2 corner = to_glm(ImGui::GetCursorScreenPos());
  const float room = ImGui::GetContentRegionAvail().y / static_cast<float>(columns_[0].figures.size());
  const float line = std::clamp(std::floor(room), ImGui::GetFontSize(), ImGui::GetFontSize() + px(3));
  for (std::size_t k = 0; k < columns_.size(); ++k) {
    for (std::size_t row = 0; row < columns_[k].figures.size(); ++row) {
      const auto& [name, value, unit] = columns_[k].figures[row];
      const glm::vec2 start = corner + glm::vec2(0, line * static_cast<float>(row));
      if (k == 0) ui::draw_text(start, name, theme::muted);
      ui::draw_text(start + glm::vec2(px(name_width + figure_width * static_cast<float>(k)), 0),
                    value ? fmt::format("{} {}", number_text(*value, std::abs(*value) < 1e-3 ? 2 : 4), unit) : "–",
                    columns_.size() > 1 ? columns_[k].curve->colour : theme::text);
    }
  }
  ImGui::Dummy({px(name_width + figure_width * static_cast<float>(columns_.size())),
                line * static_cast<float>(columns_[0].figures.size())});
  ui::mark("range");
}

std::string RangeTable::as_csv() const {
  std::string text = "curve,figure,value,unit\n";
  for (const auto& [curve, figures] : columns_) {
    for (const auto& [name, value, unit] : figures)
      text += fmt::format("{},{},{},{}\n", csv_text(curve->label), name, csv_number(value.value_or(no_reading)), unit);
  }
  return text;
}

}  // namespace wobble
