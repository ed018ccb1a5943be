#include "lab/quantities.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <set>

#include "io/csv.h"
#include "lab/probe_curves.h"

namespace wobble {
namespace {

struct Quantity {
  std::string_view column;
  std::string_view title;
  std::string_view unit;
  std::optional<double> (*read)(const Reading&);
};

using Number = std::optional<double>;
constexpr std::array<Quantity, plot_kind_count - 1> quantities{{
    {"energy", "Total energy", "J", [](const Reading& r) -> Number { return r.measures.energy(); }},
    {"kinetic", "Kinetic energy", "J", [](const Reading& r) -> Number { return r.measures.kinetic; }},
    {"potential", "Potential energy", "J", [](const Reading& r) -> Number { return r.measures.potential; }},
    {"elastic", "Elastic energy", "J", [](const Reading& r) -> Number { return r.measures.elastic; }},
    {"momentum", "Momentum", "kg m/s", [](const Reading& r) -> Number { return glm::length(r.measures.momentum); }},
    {"mean_strain", "Mean strain", "m/m", [](const Reading& r) -> Number { return r.measures.mean_strain; }},
    {"max_strain", "Largest strain", "m/m", [](const Reading& r) -> Number { return r.measures.max_strain; }},
    {"step_time", "Step time", "ms", [](const Reading& r) -> Number { return r.step_ms; }},
    {"error", "Distance from reference", "m", [](const Reading& r) { return r.error; }},
}};

// Those that any frame has.
std::vector<ProbeChannel> channels_in(const Series& series) {
  std::vector<ProbeChannel> all;
  std::set<const std::vector<Probe>*> seen{nullptr};
  for (const auto& sample : series) {
    for (const std::optional<Reading>& reading : sample->panes) {
      if (!reading || !seen.insert(reading->probes.get()).second) continue;
      for (const ProbeChannel& channel : channels_of(*reading->probes)) {
        if (std::ranges::count(all, channel.name, &ProbeChannel::name) == 0) all.push_back(channel);
      }
    }
  }
  return all;
}

}  // namespace

std::optional<PlotKind> plot_named(std::string_view name) {
  if (name == "probes") return PlotKind::probes;
  const auto found = std::ranges::find(quantities, name, &Quantity::column);
  if (found == quantities.end() && name != "phase") return std::nullopt;
  return static_cast<PlotKind>(found - quantities.begin());
}

PlotAxes axes_of(PlotKind kind, int axis) {
  const char letter = static_cast<char>('x' + axis);
  if (kind == PlotKind::phase)
    return {"Phase portrait", fmt::format("{}", letter), "m", fmt::format("v{}", letter), "m/s"};
  const Quantity& quantity = quantities[static_cast<std::size_t>(kind)];
  return {quantity.title, "Time", "s", std::string(quantity.title), quantity.unit};
}

std::vector<PlotPoint> curve_of(const Series& series, std::size_t pane, PlotKind kind, ParticleId inspected, int axis) {
  constexpr double gap = std::numeric_limits<double>::quiet_NaN();
  std::vector<PlotPoint> points;
  for (const auto& sample : series) {
    const std::optional<Reading>& reading = sample->panes[pane];
    if (!reading) continue;
    PlotPoint& point =
        points.emplace_back(PlotPoint{sample->time, sample->time, gap, reading->thrashing, reading->title});
    if (!reading->changes.empty()) point.change = reading->changes.begin()->second;
    if (kind != PlotKind::phase) {
      point.y = quantities[static_cast<std::size_t>(kind)].read(*reading).value_or(gap);
    } else if (reading->inspected && reading->inspected->id == inspected) {
      point.x = reading->inspected->position[axis];
      point.y = reading->inspected->velocity[axis];
    }
  }
  return points;
}

std::string curve_title(const Series& series, std::size_t pane) {
  std::vector<std::string_view> titles;
  for (const auto& sample : series) {
    const std::optional<Reading>& reading = sample->panes[pane];
    if (reading && (titles.empty() || titles.back() != reading->title)) titles.emplace_back(reading->title);
  }
  if (titles.size() > 3) return fmt::format("{}, others, then {}", titles.front(), titles.back());
  return fmt::format("{}", fmt::join(titles, ", then "));
}

std::string series_as_csv(const Series& series) {
  std::string text = "pane,title,integrator,changes,time (s)";
  for (const Quantity& quantity : quantities) text += fmt::format(",{} ({})", quantity.column, quantity.unit);
  text += ",probe_index,x (m),y (m),z (m),vx (m/s),vy (m/s),vz (m/s)";
  std::vector<ChannelReader> channels;
  for (const ProbeChannel& channel : channels_in(series)) {
    text += ',' + csv_text(channel.unit.empty() ? channel.name : fmt::format("{} ({})", channel.name, channel.unit));
    channels.emplace_back(channel.name);
  }
  text += '\n';
  for (std::size_t pane = 0; pane < most_panes; ++pane) {
    for (const auto& sample : series) {
      const std::optional<Reading>& reading = sample->panes[pane];
      if (!reading) continue;
      std::string changes;
      for (const auto& [path, change] : reading->changes) changes += (changes.empty() ? "" : "; ") + change;
      text += fmt::format("{},{},{},{},{}", pane + 1, csv_text(reading->title), reading->integrator->name,
                          csv_text(changes), sample->time);
      for (const Quantity& quantity : quantities) {
        const Number value = quantity.read(*reading);
        text += value ? fmt::format(",{}", *value) : ",";
      }
      const auto& inspected = reading->inspected;
      text += !inspected ? ",,,,,,,"
                         : fmt::format(",{},{},{},{},{},{},{}", inspected->id.index, inspected->position.x,
                                       inspected->position.y, inspected->position.z, inspected->velocity.x,
                                       inspected->velocity.y, inspected->velocity.z);
      for (ChannelReader& channel : channels) text += ',' + csv_number(channel.value_in(*reading));
      text += '\n';
    }
  }
  return text;
}

}  // namespace wobble
