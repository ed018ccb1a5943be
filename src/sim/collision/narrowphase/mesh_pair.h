// Where two meshes touch, or are about to: a corner on a face, or a ridge across a ridge. So it does not matter how
// their flat parts are cut into triangles.
#pragma once

#include "sim/collision/narrowphase/rigid_shape.h"

namespace wobble {

void add_mesh_contacts(const RigidShape& first, const RigidShape& second, const PairQuery& query,
                       std::vector<Separation>& points);

}  // namespace wobble
