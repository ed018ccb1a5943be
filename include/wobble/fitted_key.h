// Public: what a fit has found for one key.
#pragma once

#include <string>

namespace wobble {

struct FittedKey {
  std::string path;
  std::string unit;
  double value = 0;
  double standard_error = 0;  // Infinite if the data do not settle it, or while the fit goes on.
};

}  // namespace wobble
