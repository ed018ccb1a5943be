#pragma once

#include <algorithm>
#include <cstring>
#include <limits>

#include "sim/field.h"

namespace wobble {

// One particle's four floats in one register. It is the compiler's own vector type, since Highway has none that can be
// stored in a structure that every target shares.
using Four = float __attribute__((vector_size(16)));

inline Four four(const glm::vec4& entry) {
  Four value;
  std::memcpy(&value, &entry, sizeof value);
  return value;
}
inline glm::vec3 xyz(Four value) { return {value[0], value[1], value[2]}; }
inline Four least(Four a, Four b) { return a < b ? a : b; }
inline Four most(Four a, Four b) { return a > b ? a : b; }

// The fourth numbers mean nothing.
struct Box {
  Four low = Four{} + std::numeric_limits<float>::infinity();
  Four high = Four{} - std::numeric_limits<float>::infinity();

  void include(Four point) { include({point, point}); }
  void include(const Box& other) {
    low = least(low, other.low);
    high = most(high, other.high);
  }
  Box grown(float margin) const { return {low - margin, high + margin}; }
  glm::vec3 centre() const { return xyz((low + high) / 2); }
  glm::vec3 size() const { return xyz(high - low); }

  // No point of one is nearer than this to the other. Negative if they overlap.
  float gap(const Box& other) const {
    const Four gaps = most(low - other.high, other.low - high);
    return std::max(std::max(gaps[0], gaps[1]), gaps[2]);
  }
};

}  // namespace wobble
