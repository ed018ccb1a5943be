// What a probe that is placed with the pointer will measure.
#pragma once

#include "app/tools/tool.h"

namespace wobble {

// A place on a body, or else in the world.
struct ProbeEnd {
  std::optional<std::string> body;
  std::optional<Index> particle;  // As the scene numbers it. None for a rigid body, or for particles that come and go.
  glm::dvec3 offset{0};           // m, in a rigid body
  glm::vec3 place{0};             // m
};

// Off the bodies it lies in the plane through `beside` that faces the camera.
ProbeEnd end_under(const Gesture& gesture, const glm::vec3& beside);

// These give the probe its keys. The first two return false if the pointer is on nothing that suits.
bool aim_at_bearer(const Gesture& gesture, Table& probe);
bool aim_at_link(const Gesture& gesture, Table& probe);
void aim_at(const ProbeEnd& end, Table& probe, bool as_other = false);

}  // namespace wobble
