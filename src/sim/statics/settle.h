// Finds the stable rest shape.
#pragma once

#include <functional>
#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

// Leaves everything at rest there, with the clock where it was and the probes reading that balance. The model takes any
// tears. Throws InputError, which names what has no rest, and then nothing has changed.
// `poll` is called before each step, and may throw to stop it.
void settle(Model& model, State& state, int threads = 0, const std::function<void()>& poll = {});

}  // namespace wobble
