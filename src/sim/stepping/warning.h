#pragma once

#include "sim/stepping/step_plan.h"

namespace wobble {

// A sentence for the user when the result cannot be trusted: the body, the cause and what to change. Otherwise empty.
std::string warning_for(const Model& model, const StepPlan& plan);

}  // namespace wobble
