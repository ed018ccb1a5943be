#include "sim/simd/instruction_set.h"

#include <hwy/targets.h>

#include <stdexcept>
#include <string>

namespace wobble {

void require_instruction_set() {
  static const bool supported = (hwy::SupportedTargets() & HWY_TARGETS) != 0;
  if (supported) return;
  throw std::runtime_error(std::string("this build needs ") + hwy::TargetName(HWY_STATIC_TARGET) +
                           ", which this processor lacks; build it again here, or with -DWOBBLE_PORTABLE=ON");
}

}  // namespace wobble
