// What follows from the tolerances.
#pragma once

#include "sim/model/tuning.h"

namespace wobble::tolerance {

// Of a radius: an overlap that is left alone, so that a pile can come to rest. The other half is left to the solve.
inline constexpr float slop = tuning::tolerated_error / 2;
// The same for rigid bodies, of the smaller inner radius. That is half a thickness.
inline constexpr float rigid_slop = 2 * tuning::tolerated_shift;
// Of that radius: how near two rigid bodies must be for the errors of their other contacts to bring them together.
inline constexpr double rigid_margin = 2 * tuning::tolerated_error;
// Of that radius: the overlap that an accepted step may leave. The next undoes it whole, and eases out only deeper
// ones.
inline constexpr float step_overlap =
    2 * tuning::tolerated_error * static_cast<float>(tuning::step_margin * tuning::step_margin);
// Of a radius: the path along which a round thing leaves its tangent by the tolerated error.
inline constexpr float flat_path = 0.2F;
static_assert(flat_path * flat_path / 2 < 1.001F * tuning::tolerated_error);
// 1/s, of an amplitude that counts as stable. Without it, midpoint and rk4 would have no stable step.
inline constexpr double growth = tuning::tolerated_error / (2 * tuning::motion_memory);
// Of a body's size in a second: too slow to see while it falls asleep.
inline constexpr float still_speed = tuning::tolerated_shift / static_cast<float>(tuning::time_to_sleep);

}  // namespace wobble::tolerance
