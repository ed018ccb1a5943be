// A step toward rest: the least of the energy plus |d|² M/(2h²), for the displacement d (the proximal point method).
//
// That is a step of implicit Euler from rest. With a long h it is the balance of forces, and a short one keeps d small.
#pragma once

#include "sim/integrators/integrator.h"

namespace wobble {

// It leaves no velocity. Each solve starts `nudge` m off, so that it does not stay on a balance that is not stable. The
// nudge is read anew in each step.
IntegratorType static_step(const double& nudge);

}  // namespace wobble
