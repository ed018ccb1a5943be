// A real sheet or rope is never perfectly flat, so it buckles when it is pressed. A computed one would stay balanced.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

// Gives each cloth that is flat, and each rope that is straight, a faint push sideways if it is being shortened. The
// push depends only on the seed, and has no momentum.
void add_imperfections(const Model& model, State& state);

}  // namespace wobble
