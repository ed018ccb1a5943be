// A mesh where its table puts it.
#pragma once

#include "scene/scene.h"

namespace wobble {

// The table's mesh, turned, scaled and moved as its keys say. Throws InputError.
SurfaceMesh placed_mesh(const Scene& scene, const Table& table);

}  // namespace wobble
