// Between the library's padded fields and the public lists.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "sim/core/field.h"
#include "wobble/vec3.h"

namespace wobble {

inline void copy_out(const Field& field, std::size_t count, std::vector<Vec3>& list) {
  list.resize(count);
  std::ranges::transform(std::span(field).first(count), list.begin(),
                         [](const glm::vec4& v) { return Vec3{v.x, v.y, v.z}; });
}

// The field keeps its size, and is zero past the list's end.
inline void copy_in(std::span<const Vec3> list, Field& field) {
  const auto rest = std::ranges::transform(list, field.begin(), [](Vec3 v) { return glm::vec4(v.x, v.y, v.z, 0); }).out;
  std::fill(rest, field.end(), glm::vec4(0));
}

}  // namespace wobble
