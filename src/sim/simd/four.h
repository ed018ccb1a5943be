#pragma once

#include <bit>
#include <cstring>

#include "sim/core/field.h"

namespace wobble {

// One particle's four floats in one register. It is the compiler's own vector type, since Highway has none that can be
// stored in a struct that every target shares.
using Four = float __attribute__((vector_size(16)));

inline Four four(const glm::vec4& entry) {
  Four value;
  std::memcpy(&value, &entry, sizeof value);
  return value;
}
inline glm::vec4 entry(Four value) { return std::bit_cast<glm::vec4>(value); }
inline glm::vec3 xyz(Four value) { return {value[0], value[1], value[2]}; }
inline Four least(Four a, Four b) { return a < b ? a : b; }
inline Four most(Four a, Four b) { return a > b ? a : b; }

}  // namespace wobble
