#include "lab/fit/measurements.h"

#include <fmt/format.h>

#include "io/units.h"
#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

// Into the unit that is wanted. Throws InputError unless the column is all numbers of that kind.
double factor_for(const DataTable& table, const DataColumn& column, std::string_view wanted) {
  if (!column.mistake.empty()) throw InputError("", column.mistake);
  if (column.unit.empty() || column.unit == wanted) return 1;
  const std::optional<Unit> unit = unit_named(column.unit);
  if (!unit || unit->base != wanted)
    throw InputError(table.label,
                     fmt::format("\"{}\" is in \"{}\", which cannot be turned into {}", abridged(column.name),
                                 abridged(column.unit), wanted.empty() ? "a count" : wanted));
  return unit->factor;
}

std::vector<std::string_view> column_names(const DataTable& table) {
  std::vector<std::string_view> names;
  for (const DataColumn& column : table.columns) names.emplace_back(column.name);
  return names;
}

}  // namespace

ColumnMatches match_columns(const DataTable& table, std::span<const Probe> probes) {
  const bool one_position = std::ranges::count(probes, ProbeKind::position, &Probe::kind) == 1;
  ColumnMatches matches;
  for (const DataColumn& column : table.columns) {
    std::optional<ProbeChannel> channel = find_channel(probes, column.name);
    if (!channel && one_position)
      channel =
          find_channel(probes, std::ranges::find(probes, ProbeKind::position, &Probe::kind)->name + '.' + column.name);
    matches.push_back(channel ? channel->name : "");
  }
  const auto& columns = table.columns;
  auto time = std::ranges::find(columns, "time", [](const DataColumn& column) { return lower_case(column.name); });
  if (time == columns.end()) {
    time = std::ranges::find_if(columns, [](const DataColumn& column) {
      return lower_case(column.name) == "t" || unit_named(column.unit).value_or(Unit{}).base == "s";
    });
  }
  if (time != columns.end()) matches[time - columns.begin()] = "time";
  return matches;
}

void match_column(const DataTable& table, std::string_view assignment, ColumnMatches& matches) {
  const std::string origin = "column " + abridged(assignment);
  const std::size_t sign = assignment.rfind('=');
  if (sign == std::string_view::npos) throw InputError(origin, "expected COLUMN=READING, as in x=bob.x");
  const std::vector<std::string_view> names = column_names(table);
  const auto found = std::ranges::find(names, assignment.substr(0, sign));
  if (found == names.end())
    throw InputError(origin, fmt::format("{} has no such column, but {}", table.label, abridged(list_choices(names))));
  std::ranges::replace(matches, std::string(assignment.substr(sign + 1)), std::string());
  matches[found - names.begin()] = assignment.substr(sign + 1);
}

std::vector<MeasuredCurve> measured_curves(const DataTable& table, const ColumnMatches& matches,
                                           std::span<const Probe> probes) {
  if (std::ranges::count(matches, "time") != 1)
    throw InputError(table.label, "one column must be the time; name it time or t, or match it to time");
  const DataColumn& times = table.columns[std::ranges::find(matches, "time") - matches.begin()];
  const double seconds = factor_for(table, times, "s");
  std::vector<MeasuredCurve> curves;
  for (std::size_t k = 0; k < matches.size(); ++k) {
    if (matches[k].empty() || matches[k] == "time") continue;
    const DataColumn& column = table.columns[k];
    const ProbeChannel channel = channel_named(probes, matches[k], "column " + abridged(column.name));
    const double factor = factor_for(table, column, channel.unit);
    MeasuredCurve curve{channel.name};
    for (std::size_t row = 0; row < table.lines.size(); ++row) {
      if (std::isnan(column.values[row])) continue;
      if (!(times.values[row] >= 0))
        throw InputError(fmt::format("{}:{}", table.label, table.lines[row]),
                         "it needs a time, of 0 or more; the run starts at 0");
      curve.points.emplace_back(seconds * times.values[row], factor * column.values[row]);
    }
    std::ranges::stable_sort(curve.points, {}, [](const glm::dvec2& point) { return point.x; });
    if (!curve.points.empty()) curves.push_back(std::move(curve));
  }
  if (curves.empty())
    throw InputError(table.label, probes.empty()
                                      ? "the scene has no probe to compare it with"
                                      : fmt::format("no column of numbers goes with a probe's reading, such as \"{}\"",
                                                    abridged(channels_of(probes).back().name)));
  return curves;
}

}  // namespace wobble
