// Lines that show motion.
#pragma once

#include "render/looks.h"

namespace wobble {

// `particles` has each particle as it is drawn now.
void draw_trails(const Frame& frame, const Looks& looks, std::span<const Ball> particles, Drawing& drawing);

void draw_flow_arrows(const Frame& frame, ExpressionCache& expressions, const glm::vec3& toward_eye, Drawing& drawing);

}  // namespace wobble
