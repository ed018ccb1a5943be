// Release 1.1.0 kept the plastic rest shape of a solid by tetrahedra. It is now by cells.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

// Leaves alone whatever has not that layout.
void migrate_plastic_rest(const Model& model, State& state);

}  // namespace wobble
