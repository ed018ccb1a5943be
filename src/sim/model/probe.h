// What a scene asks to have measured. Bodies, colliders and the rest have their numbers in the whole scene.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sim/core/field.h"

namespace wobble {

// In the order of the `type` key.
enum class ProbeKind : std::uint8_t {
  position,
  velocity,
  acceleration,
  distance,
  angle,
  spin,
  force,
  torque,
  tension,
  pressure,
  level,
  energy,
  gate,
  free_body
};

// Something that exerts a force, or bears one.
struct Agent {
  enum class Kind : std::uint8_t { none, source, collider, joint, tie, force, gravity, damping, pins, hand, liquid };
  Kind kind = Kind::none;
  Index number = 0;

  auto operator<=>(const Agent&) const = default;
};

// The centre of mass of some of a source's particles, or else a fixed place.
struct ProbePoint {
  Index source = no_index;
  std::vector<Index> particles;  // Within the body. None means all.
  glm::dvec3 place{0};           // m, in a rigid body's own frame or in the world
};

struct Probe {
  ProbeKind kind = ProbeKind::position;
  std::string name;
  Agent target;
  ProbePoint point;
  ProbePoint other;                    // Where a distance or the arm of an angle begins.
  std::vector<ProbePoint> pins;        // What their bodies exert on these counts as a force on the target.
  std::optional<glm::dvec3> position;  // m
  glm::dvec3 axis{0, 0, 1};            // Of an angle, or the normal of a gate.
  glm::dvec3 zero{0, -1, 0};           // The direction that an angle is counted from.
  bool own_turn = false;               // The angle is that by which a rigid body has turned, and has no arm.
  std::optional<double> radius;        // m, of a gate
  std::string fault;                   // Why it reads nothing, if an edit has taken its target away.

  // It needs a sum over the substeps.
  bool reads_load() const {
    using enum ProbeKind;
    return fault.empty() &&
           (kind == force || kind == torque || kind == tension || kind == pressure || kind == free_body);
  }
};

}  // namespace wobble
