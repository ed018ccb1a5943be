// From a scene's bodies to particles and elements.
#pragma once

#include "scene/scene.h"
#include "sim/model/topology.h"

namespace wobble {

// Throws InputError.
Topology build_topology(const Scene& scene);

// The mean of a body's rest positions.
glm::dvec3 centre_of(const Topology& topology, std::size_t body);

}  // namespace wobble
