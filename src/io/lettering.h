// Text on a picture.
#pragma once

#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <string_view>

#include "io/picture.h"

namespace wobble {

// Writes UTF-8 in white on a plate of the given colour, whose top left corner is at `corner`.
void stamp_label(Picture& picture, std::string_view text, glm::ivec2 corner, int height, const glm::vec3& plate);

}  // namespace wobble
