// Particles that no force moves: pins and tracers. Each is given the velocity that takes it where it should be.
#pragma once

#include "sim/model/model.h"

namespace wobble {

// `due` is the state's pins_due.
void drive_pins(const Model& model, std::span<const PlacedCollider> colliders, Particles& particles,
                ExpressionCache& expressions, double time, float h, std::optional<double> due);
void drive_tracers(const Model& model, Particles& particles, ExpressionCache& expressions, double time, float h);

}  // namespace wobble
