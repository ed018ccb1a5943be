// A model in which time stands still.
#pragma once

#include "sim/model/model.h"

namespace wobble {

// Whatever follows a formula in t stays as it is at `time`, motors hold, and no damper acts. It takes one step of h s
// in a frame, in which the spring of a joint is implicit.
Model frozen_model(const Model& model, double time, double h);

}  // namespace wobble
