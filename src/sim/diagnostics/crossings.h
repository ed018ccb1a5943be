// A check on the contact solver that shares none of its geometry.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

// The triangles that an edge or a rope passes through, among those that it shares no point with at rest.
std::vector<Triangle> crossed_triangles(const Model& model, const State& state);

}  // namespace wobble
