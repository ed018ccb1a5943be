// The benchmarks use it too.
#pragma once

#include <fmt/format.h>

#include <glm/glm.hpp>
#include <string>

namespace wobble::test {

// About the origin, with each face cut into `cuts` by `cuts` quads, and blown up toward a ball by `roundness`.
inline std::string box_obj(const glm::dvec3& size, int cuts, double roundness = 0) {
  std::string text;
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    for (int quad = 0; quad < cuts * cuts; ++quad) {
      for (const glm::ivec2 corner : {glm::ivec2(0, 0), {1, 0}, {1, 1}, {0, 1}}) {
        glm::dvec3 place(face % 2 * cuts);
        place[(axis + 2 - face % 2) % 3] = quad % cuts + corner.x;
        place[(axis + 1 + face % 2) % 3] = (glm::ivec2(quad) / cuts + corner).y;
        place = place / static_cast<double>(cuts) - 0.5;
        place = size * glm::mix(place, glm::normalize(place) / 2.0, roundness);
        text += fmt::format("v {} {} {}\n", place.x, place.y, place.z);
      }
      text += "f -4 -3 -2 -1\n";
    }
  }
  return text;
}

}  // namespace wobble::test
