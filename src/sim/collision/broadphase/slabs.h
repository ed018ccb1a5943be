// Cuts a cloud of particles into slices of about equal number.
#pragma once

#include <array>
#include <span>

#include "sim/core/field.h"

namespace wobble {

// The cuts lie on a grid that is fixed in the world, so they stay where they are while a pile rests or slowly grows.
class Slabs {
 public:
  static constexpr std::size_t most = 32;

  Slabs(const Field& position, std::span<const Index> chosen);

  std::size_t count() const { return count_; }
  // Slabs are numbered along this axis.
  int axis() const { return axis_; }
  std::size_t slab_of(const glm::vec4& point) const { return slab_of_bin_[bin_of(point)]; }

 private:
  static constexpr std::size_t bins = 512;

  std::size_t bin_of(const glm::vec4& point) const {
    const float place = (point[axis_] - origin_) * inverse_pitch_;
    return place > 0 ? static_cast<std::size_t>(std::min(place, bins - 1.0F)) : 0;
  }

  std::size_t count_ = 1;
  int axis_ = 2;
  float origin_ = 0;         // m
  float inverse_pitch_ = 0;  // 1/m
  std::array<std::uint8_t, bins> slab_of_bin_{};
};

}  // namespace wobble
