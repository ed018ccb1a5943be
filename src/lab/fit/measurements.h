// Matches the columns of a table to the probes' readings.
#pragma once

#include "io/data_table.h"
#include "lab/channels.h"

namespace wobble {

// For each column: the name of a reading, "time", or nothing if it is left out.
using ColumnMatches = std::vector<std::string>;

// By their names. A bare x, y or z goes with the position probe, if there is just one.
ColumnMatches match_columns(const DataTable& table, std::span<const Probe> probes);

// Takes COLUMN=READING. Throws InputError.
void match_column(const DataTable& table, std::string_view assignment, ColumnMatches& matches);

struct MeasuredCurve {
  std::string channel;
  std::vector<glm::dvec2> points;  // In s and in the reading's unit, in order of time.
};

// Throws InputError.
std::vector<MeasuredCurve> measured_curves(const DataTable& table, const ColumnMatches& matches,
                                           std::span<const Probe> probes);

}  // namespace wobble
