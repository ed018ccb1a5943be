// The probes' readings through the history.
#pragma once

#include "lab/channels.h"
#include "lab/quantities.h"

namespace wobble {

// What a plot of probes shows.
struct ProbePlot {
  std::vector<std::string> curves;
  std::string against;  // Empty for time.
  std::string formula;

  bool operator==(const ProbePlot&) const = default;
};

// Of the [compare] table, or of a step.
ProbePlot probe_plot_of(const Table& table);

// Follows a name from frame to frame, while probes come and go.
class ChannelReader {
 public:
  explicit ChannelReader(std::string name) : name_(std::move(name)) {}

  // Null, or not a number, where no probe gives it.
  const ProbeReading* reading_in(const Reading& reading);
  double value_in(const Reading& reading);

 private:
  std::string name_;
  const std::vector<Probe>* probes_ = nullptr;
  std::optional<ProbeChannel> channel_;  // Among those.
};

std::vector<PlotPoint> probe_curve(const Series& series, std::size_t pane, const std::string& channel,
                                   const std::string& against);

// Those that are no gap, and whose x is in the range.
std::vector<glm::dvec2> points_within(std::span<const PlotPoint> points, std::optional<Interval> range = std::nullopt);

}  // namespace wobble
