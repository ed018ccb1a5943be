// The curves that the plot shows, and what is worked out from them.
#pragma once

#include "app/chart_plane.h"
#include "app/workspace.h"

namespace wobble {

// `axis` is that of the phase portrait.
Chart chart_of(const Workspace& workspace, int axis);

// Of the runs' curves, within the range.
Chart spectrum_chart(const Chart& chart, std::optional<Interval> range);

// A row for each point of each curve.
std::string chart_as_csv(const Chart& chart);

}  // namespace wobble
