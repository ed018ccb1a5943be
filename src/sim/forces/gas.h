// The gas in a closed cloth. Its pressure times its volume stays constant (Boyle), with no air pushing back.
#pragma once

#include "sim/forces/fields.h"
#include "sim/model/model.h"

namespace wobble {

void add_gas_force(const Model& model, const Stage& stage, Field& result);

// The squared angular frequency at which the body would breathe on its gas alone.
double gas_rate(const Model& model, std::size_t body);

}  // namespace wobble
