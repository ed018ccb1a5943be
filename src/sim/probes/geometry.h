// Places and angles as the probes see them.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

struct PointMotion {
  glm::dvec3 place{0};     // m
  glm::dvec3 velocity{0};  // m/s
  double mass = 0;         // kg
};

// Empty if its source has no particles.
std::optional<PointMotion> motion_of(const Model& model, const State& state, const ProbePoint& point);

// rad/s. Of a soft body, that of a rigid one with the same angular momentum.
glm::dvec3 spin_of(const Model& model, const State& state, const ProbePoint& point);

// rad, within half a turn of `near`.
std::optional<double> angle_of(const Model& model, const State& state, const Probe& probe, double near);

// m, against gravity: where the liquid on the vertical through this place ends. Empty if there is none.
std::optional<double> level_at(const Model& model, const State& state, const glm::dvec3& place);

}  // namespace wobble
