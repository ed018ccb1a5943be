// From a scene's bodies to particles and elements.
#pragma once

#include "scene/scene.h"
#include "sim/structure.h"

namespace wobble {

// Throws InputError.
Structure build_structure(const Scene& scene);

// The mean of a body's rest positions.
glm::dvec3 centre_of(const Structure& structure, std::size_t body);

}  // namespace wobble
