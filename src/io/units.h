// The units that tables of measurements come in.
#pragma once

#include <optional>
#include <string_view>

namespace wobble {

struct Unit {
  std::string_view base;  // As a probe gives it.
  double factor;          // Into that.
};

// Spaces do not count, and a square may be written ², ^2 or 2.
std::optional<Unit> unit_named(std::string_view name);

}  // namespace wobble
