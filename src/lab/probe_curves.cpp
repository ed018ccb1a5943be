#include "lab/probe_curves.h"

namespace wobble {

ProbePlot probe_plot_of(const Table& table) {
  ProbePlot plot{.against = table.gives("against") ? table.text("against") : "",
                 .formula = table.gives("formula") ? table.text("formula") : ""};
  for (const Value& name : table.items("curves")) plot.curves.push_back(name.text());
  return plot;
}

const ProbeReading* ChannelReader::reading_in(const Reading& reading) {
  if (std::exchange(probes_, reading.probes.get()) != reading.probes.get())
    channel_ = probes_ != nullptr ? find_channel(*probes_, name_) : std::nullopt;
  return channel_ ? &reading.readings[channel_->probe] : nullptr;
}

double ChannelReader::value_in(const Reading& reading) {
  const ProbeReading* own = reading_in(reading);
  return channel_ ? own->values[channel_->part] : no_reading;
}

std::vector<PlotPoint> probe_curve(const Series& series, std::size_t pane, const std::string& channel,
                                   const std::string& against) {
  ChannelReader up(channel);
  ChannelReader across(against);
  std::vector<PlotPoint> points;
  for (const auto& sample : series) {
    const std::optional<Reading>& reading = sample->panes[pane];
    const double x = against.empty() || !reading ? sample->time : across.value_in(*reading);
    if (!reading || std::isnan(x)) continue;
    PlotPoint& point = points.emplace_back(PlotPoint{sample->time, x, up.value_in(*reading), reading->thrashing});
    if (!reading->changes.empty()) point.change = reading->changes.begin()->second;
  }
  return points;
}

std::vector<glm::dvec2> points_within(std::span<const PlotPoint> points, std::optional<Interval> range) {
  std::vector<glm::dvec2> within;
  for (const PlotPoint& point : points) {
    if (std::isfinite(point.y) && (!range || (point.x >= range->low && point.x <= range->high)))
      within.emplace_back(point.x, point.y);
  }
  return within;
}

}  // namespace wobble
