// The rows of each kind of joint.
//
// Each side carries a frame, with the origins a and b. A move d of a side's centre and a turn θ about it take a point
// at the arm r by d + θ × r. With r₁ and r₂ for the arms of a from the two centres:
//
//   shift along u:  (a - b) · u     changes by  u · d₁ + (r₁ × u) · θ₁ - u · d₂ - (r₂ × u) · θ₂
//   turn about u:   size × angle    changes by  size u · (θ₁ - θ₂)
//
// A ball joint has three shifts. A hinge adds the two turns across its axis, whose angles are the parts of axis₂ ×
// axis₁, and a weld adds three. A slider has the two shifts across its axis, and three turns. A planar
// joint has the shift along its axis, and a hinge's two turns. What is left free is the
// travel: a limit's value is the travel less its stop, with a force that only pushes, and a motor's is the travel less
// where its speed would take it, with a force that is bounded both ways. An attached particle has three shifts against
// its place on the other body. A distance joint's travel is |a - b|, which is a shift along a - b.
//
// A spring takes its travel q as the mean (q' + 2 q + q₋)/4 of three steps, which neither gains nor loses energy, and
// its damper as (q' - q)/h. Its force is then -(k/4 + c/h) (q' - goal): a row with a compliance.
#pragma once

#include "sim/rows/posture.h"
#include "sim/rows/row.h"

namespace wobble {

// m. An angle is multiplied by it to give a row's value.
double joint_size(const Model& model, const Joint& joint);

// A motor's target at the start of a substep, and how far that moves in it.
struct MotorAim {
  double target = 0, change = 0;
};
MotorAim aim_of(const Joint& joint, double time, double h, ExpressionCache& expressions);

inline bool holds_each_particle(const Model& model, const Joint& joint) {
  return joint.kind == JointKind::planar && !model.topology->bodies[joint.bodies[0]].rigid;
}

// A joint of rigid sides is one block: its equalities, its spring, its motor, and its two limits. An attachment has a
// block for each particle and each director, and so has a plane that holds a soft body.
void add_joint_rows(const Posture& now, std::span<const PlacedCollider> colliders, const Joint& joint,
                    const MotorAim& aim, Rows& rows);

// J, in its spring.
double spring_energy(const Model& model, const Particles& particles, const Joint& joint, double time);

// Takes one block as it is at the start of a substep. A large error is not made good by a force, which would fling the
// bodies, but eased out by position alone.
void set_joint_goals(std::span<Row> block, double size, double h);

}  // namespace wobble
