// The contacts and joints of rigid bodies, as data.
#pragma once

#include "sim/collision/solver/contact.h"
#include "sim/collision/solver/lane_rows.h"
#include "sim/rows/row.h"
#include "sim/simd/four.h"

namespace wobble {

// One point of each manifold in a batch. With no stiffness it does nothing.
struct ManifoldPoints {
  LaneVectors normal;               // from the second side to the first
  std::array<LaneVectors, 2> arms;  // m, from each side's centre
  LaneRow normal_stiffness, tangent_stiffness;
  LaneRow goal;  // As ContactRows'.
  Forces<LaneVectors> force;
  LaneRow gap;  // m, at the start of the substep
  LaneRow correction;
};

// Manifolds that share no body. Each is up to four points between a rigid body and another, or a collider.
struct alignas(64) ManifoldBatch {
  // The rows of the first centre and its rotation, then the second's. Against a collider the first's are repeated.
  std::array<std::array<Index, batch_width>, 4> points;
  std::array<LaneRow, 2> compliance;
  std::array<LaneVectors, 2> turning_diagonal, turning_off;  // The angular compliance, as Symmetric holds it.
  LaneVectors carried_shift, carried_turn;                   // of a collider
  LaneRow friction;
  LaneRow viscous_friction;  // 1/m, of a substep's slip
  LaneRow residual_weight;
  std::array<ManifoldPoints, 4> corners;
  LaneRow restitution;
  LaneRow size;            // m, the smaller inner radius
  LaneRow rolling_length;  // m: the largest torque against rolling, over the normal force
  LaneRow rolling_stiffness;
  Forces<LaneVectors> rolling;
  std::uint16_t live;
  std::uint8_t corner_count;              // The most that a lane uses.
  bool rolls, viscous;                    // Some lane has that friction.
  std::array<Index, batch_width> others;  // The second side's name: its centre, or its collider's number.
  LaneRow outer_radius;                   // m, of the first side

  // A point is named by its arm, in ten bits an axis.
  ContactName name(std::size_t lane, std::size_t corner) const {
    const glm::uvec3 steps(glm::clamp(corners[corner].arms[0].get(lane) / outer_radius[lane], -1.0F, 1.0F) * 511.0F +
                           511.5F);
    const Index tag = first_collider_point | steps.x | steps.y << 10U | steps.z << 20U;
    return {points[0][lane], others[lane], tag, tag};
  }
  static glm::vec3 arm_named(const ContactName& name, double radius) {
    const glm::vec3 steps(name[2] & 1023U, name[2] >> 10U & 1023U, name[2] >> 20U & 1023U);
    return (steps - 511.0F) * static_cast<float>(radius / 511);
  }
};

// One equation of a joint: the sum of gradient · the field's rows must reach the goal.
struct JointRow {
  std::array<Four, Row::most_terms> gradient, response;  // The second is the move for a unit force.
  RowKind kind;
  float stiffness;   // N/m
  float compliance;  // m/N, of a spring
  float goal;        // of the stage being solved
  float move_goal, speed_goal, correction;
  float least, most;  // of the force
  Forces<float> force;
  glm::vec3 unit_force, unit_torque;  // on the first side, for 1 N
};

// A joint between rigid sides, or one attached particle. Its rows are made independent of each other, so one pass
// solves it.
struct JointBlock {
  std::array<Index, Row::most_terms> points;
  std::size_t terms;
  Range rows;
  float residual_weight;
  float most_force, most_torque;  // It yields at them.
  bool yields = false;
  bool bundled = false;  // Its rows are then as written, and their stiffness is the particle's.

  // An attached particle steps with some of the rigid body's mass, so that a stiff rope can hold a heavy load. Whatever
  // else moves the particle has moved that mass too, and the body is handed the momentum.
  bool borrows = false;
  std::array<glm::mat3, 2> handing;  // The body's move and turn, for a unit move of the particle.
  glm::vec3 free_move, free_speed;   // m: where the particle would go alone, and h times its velocity then
  glm::vec3 free, handed, handed_before;
};

// The blocks of all that is attached to one rigid body. One by one they would converge slowly where they outweigh it,
// so they are solved together, by the inertia of the body with all of them on it.
struct JointBundle {
  Index centre;
  std::vector<Index> blocks;
  glm::dmat3 linear, mixed, angular;  // The inverse of that 6 by 6 inertia.
};

struct JointSet {
  std::vector<JointBundle> bundles;  // Those with no blocks do nothing.
  std::vector<JointBlock> blocks;
  std::vector<JointRow> rows;
};

struct RigidGroup {
  Aligned<ManifoldBatch> manifolds;
  // Against a particle, an edge or a triangle. Many share one body, so lanes would not help.
  std::vector<Contact> points;

  // In batches of other contacts.
  std::size_t work() const { return 6 * manifolds.size() + (points.size() + 3) / 4; }
};

}  // namespace wobble
