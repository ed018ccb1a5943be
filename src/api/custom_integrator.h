// Makes one of the library's integrators out of a user's function.
#pragma once

#include "sim/integrators/integrator.h"
#include "wobble/step.h"

namespace wobble {

IntegratorType custom_integrator(Integrate integrate);

}  // namespace wobble
