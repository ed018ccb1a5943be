// Turns a near pair into the contact that the solver gets.
#pragma once

#include "sim/collision/narrowphase/narrow_phase.h"
#include "sim/collision/narrowphase/normal_cones.h"

namespace wobble {

struct SurfaceContact {
  // Only the points that take part, in a fixed order, so that it has one name however it was found. The last is
  // repeated with no weight.
  PrimitivePair pair;
  glm::vec4 weights;
  glm::vec3 normal;
  float tilt;       // A bound on the sine by which the normal lies outside its cone.
  bool round;       // Otherwise a slide leads from a vertex or an edge onto a flat face, and must not turn the normal.
  float thickness;  // m
  float friction;
  float restitution;
  bool touches;  // Now, or on its way.
};

// Adds those that the pairs make as the points move. A pair makes none if a neighbouring one meets first.
void add_contacts(std::span<const NearPair> pairs, const Points& points, const NormalCones& cones,
                  std::vector<SurfaceContact>& contacts);

}  // namespace wobble
