#pragma once

#include <algorithm>
#include <limits>

#include "sim/simd/four.h"

namespace wobble {

// Aligned with the axes, and empty at first. The fourth numbers are unused.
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

  bool empty() const { return !(low[0] <= high[0]); }
  bool contains(const Box& other) const {
    const Four excess = most(low - other.low, other.high - high);
    return other.empty() || (excess[0] <= 0 && excess[1] <= 0 && excess[2] <= 0);
  }

  float squared_distance(const glm::vec3& point) const {
    const Four place = four(entry(point));
    const glm::vec3 line = xyz(place - least(most(place, low), high));
    return glm::dot(line, line);
  }

  // No point of one is nearer than this to the other. Negative if they overlap.
  float gap(const Box& other) const {
    const Four gaps = most(low - other.high, other.low - high);
    return std::max(std::max(gaps[0], gaps[1]), gaps[2]);
  }
};

}  // namespace wobble
