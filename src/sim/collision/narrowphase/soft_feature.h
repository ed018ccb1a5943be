// Where a rigid body touches a particle, an edge or a triangle.
#pragma once

#include "sim/forces/rigid_states.h"

namespace wobble {

struct FeatureTouch {
  glm::dvec3 normal;   // out of the rigid body
  double distance;     // m, from its surface to the feature's middle
  glm::dvec3 place;    // m, on the feature
  glm::vec3 weights;   // of the feature's corners there
  Index tip = 0;       // Which of the body's corners, against a triangle.
  glm::dvec3 foot{0};  // m, on the body, under a ball
};

// Each looks no further than `horizon`.

// For a ball that moves by `path` against the body. A quick one gets the normal at its touch. Empty if it misses.
std::optional<FeatureTouch> touch_of_ball(const RigidBody& body, const RigidPose& pose, const glm::dvec3& centre,
                                          const SurfacePoint& start, double radius, const glm::dvec3& path,
                                          double horizon);

// They lie at least 18° apart, so this many reach over halfway round a ring.
inline constexpr Index most_ball_touches = 12;

// Adds the faces of a mesh that form a corner or a ring with what the ball touches first.
void add_corner_touches(const TriangleMesh& mesh, const RigidPose& pose, const glm::dvec3& centre, double horizon,
                        std::vector<FeatureTouch>& touches);

// Empty if one of its ends is the nearest point.
std::optional<FeatureTouch> touch_of_edge(const RigidBody& body, const RigidPose& pose,
                                          const std::array<glm::dvec3, 2>& ends,
                                          const std::array<SurfacePoint, 2>& at_ends, double horizon);

// Adds the corners of one part of a body that face the inside of the triangle. That of a solid is touched only from its
// front.
void add_touches_of_triangle(const RigidBody& body, const RigidPose& pose, const std::array<glm::dvec3, 3>& corners,
                             bool of_solid, double horizon, std::vector<FeatureTouch>& touches);

}  // namespace wobble
