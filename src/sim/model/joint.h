// What holds a body to another, to a collider or to the world.
#pragma once

#include <memory>
#include <optional>

#include "sim/core/rotation.h"
#include "sim/model/expression.h"

namespace wobble {

// In the order of the `type` key.
enum class JointKind : std::uint8_t { attach, ball, hinge, slider, fixed, distance, planar };

// Particles are numbered within their bodies.
struct AttachedParticle {
  Index particle = 0;
  // m. On a rigid body, its place in that body's frame. On a soft one, what the blend of the carriers leaves out: x
  // along a triangle's normal, or else as it lay at the start.
  glm::dvec3 place{0};
  std::array<Index, 4> carriers{};
  std::size_t carrier_count = 0;
  glm::dvec4 weights{0};
  glm::dvec3 tangent{0};  // of a carrying segment, at the start
};

// A segment of a rod that is attached whole, and so turns with the rigid body.
struct AttachedDirector {
  Index director = 0;    // counted among its body's
  glm::dvec3 across{0};  // in the rigid body's frame
};

struct Attached {
  std::vector<AttachedParticle> particles;  // In rising order.
  std::vector<AttachedDirector> directors;
};

// Its force is stiffness × (rest - travel) - damping × the travel's rate.
struct JointSpring {
  double stiffness = 0, damping = 0, rest = 0;

  bool acts() const { return stiffness + damping > 0; }
};

struct Joint {
  JointKind kind = JointKind::ball;
  Index number = 0;                                 // in the whole scene
  std::array<Index, 2> bodies{no_index, no_index};  // The second may be none.
  Index collider = no_index;                        // Then it is this, or else the world.
  std::array<RigidPose, 2> frames;                  // In each side's own. They coincide at rest, and y is the axis.
  std::shared_ptr<const Attached> attached;

  std::array<Index, 2> ends{};  // Of a distance joint on a soft body: the particle, within that body.

  // Of the first side against the second: rad, rad/s and N m for a hinge or a ball, and else m, m/s and N.
  std::optional<std::array<double, 2>> limits;
  JointSpring spring;                       // Its rest is also a distance joint's length.
  std::optional<double> motor_speed;        // With a target, the most.
  std::optional<Expressions> motor_target;  // The first of the three, in the scene's unit.
  JointSpring servo;                        // Toward that. If it does not act, the motor does not give way.
  double motor_force = 0;

  std::optional<double> breaking_force;   // N
  std::optional<double> breaking_torque;  // N m
  bool collides = false;

  bool turns() const { return kind == JointKind::hinge || kind == JointKind::ball; }
  // The scene's unit of travel, in rad or m.
  double unit() const { return turns() ? glm::radians(1.0) : 1; }
};

}  // namespace wobble
