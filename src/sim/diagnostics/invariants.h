// What holds of every state between frames.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

void assert_invariants(const Model& model, const State& state);

}  // namespace wobble
