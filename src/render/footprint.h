// The part of a picture that solid things and their shadows cover. A software renderer saves a third of its time by
// leaving shadows and smoothing out of the rest.
#pragma once

#include <array>

#include "render/camera.h"
#include "render/drawing.h"

namespace wobble {

// In pixels, from the bottom left.
struct Viewport {
  glm::ivec2 corner{0};
  glm::ivec2 size{1};
};

// Within a picture of that size. `blur` is how far a shadow's edge spreads, in m.
Viewport footprint_of(const Drawing& drawing, const Camera& camera, const glm::vec3& to_light, float blur,
                      glm::ivec2 size);

// What is left of the picture: below, above, to the left and to the right.
std::array<Viewport, 4> borders_round(Viewport inner, glm::ivec2 size);

}  // namespace wobble
