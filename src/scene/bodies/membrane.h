// Triangle cloth over a body's surface.
#pragma once

#include "scene/bodies/blueprint.h"

namespace wobble {

// Adds stretch and shear elements, and shares `mass` by area. The u direction lies as near to `warp` as each
// triangle allows.
void add_membrane(Blueprint& body, const glm::dvec3& warp, double mass);

}  // namespace wobble
