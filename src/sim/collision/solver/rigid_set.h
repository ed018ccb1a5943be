// The contacts and joints of rigid bodies, as data.
#pragma once

#include <glm/mat3x3.hpp>
#include <utility>

#include "sim/collision/solver/lane_rows.h"
#include "sim/forces/rigid_states.h"
#include "sim/rows/row.h"
#include "sim/simd/four.h"

namespace wobble {

template <class T>
struct Forces {
  T whole;            // It begins as the last substep's.
  T spare, previous;  // The solver's own.
};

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
  LaneRow slop;            // m
  LaneRow rolling_length;  // m: the largest torque against rolling, over the normal force
  LaneRow rolling_stiffness;
  Forces<LaneVectors> rolling;
  std::uint16_t live;
  std::uint8_t corner_count;  // The most that a lane uses.
  bool rolls, viscous;        // Some lane has that friction.
};

// A rigid body's part in a contact.
struct RigidSide {
  Index centre = no_index;
  float compliance = 0;  // m/N
  glm::mat3 angular_compliance{0};
  glm::vec3 arm{0};

  static RigidSide of(const RigidState& rigid, float h) {
    return {rigid.centre, h * h * rigid.inverse_mass, h * h * glm::mat3(rigid.inverse_inertia)};
  }

  glm::vec3 motion(const glm::vec4* field) const {
    return centre == no_index ? glm::vec3(0) : xyz(field[centre]) + glm::cross(xyz(field[centre + 1]), arm);
  }
  void push(const glm::vec3& force, glm::vec4* field) const {
    if (centre == no_index) return;
    field[centre] += entry(compliance * force);
    field[centre + 1] += entry(angular_compliance * glm::cross(arm, force));
  }
  // How far its turning moves the point along u, for a unit force along v.
  float turning(const glm::vec3& u, const glm::vec3& v) const {
    return glm::dot(glm::cross(arm, u), angular_compliance * glm::cross(arm, v));
  }
};

// A rigid body against a particle, an edge or a triangle. They all share the body, so lanes would not help.
struct PointContact {
  RigidSide first;
  RigidSide second;  // Only where this stands for a manifold's point, in an impact.
  glm::vec3 carried{0};
  std::array<Index, 3> points{};
  glm::vec3 weights{0};
  glm::vec3 shares{0};  // weight × compliance
  glm::vec3 normal{0};  // toward the first
  float normal_stiffness = 0, tangent_stiffness = 0;
  float goal = 0, overlap = 0, correction = 0, friction = 0, restitution = 0, residual_weight = 0;
  Forces<glm::vec3> force{};

  // The tangent's is the least in any direction, so that friction can push straight against a slip.
  void find_stiffnesses();
  // The same between bodies that turn alike about every axis.
  void find_isotropic_stiffnesses() {
    const glm::vec2 turning(first.angular_compliance[0][0], second.angular_compliance[0][0]);
    const glm::vec2 along(glm::dot(first.arm, normal), glm::dot(second.arm, normal));
    const float across = first.compliance + second.compliance +
                         glm::dot(turning, {glm::dot(first.arm, first.arm), glm::dot(second.arm, second.arm)});
    normal_stiffness = 1 / (across - glm::dot(turning, along * along));
    tangent_stiffness = 1 / across;
  }

  glm::vec3 motion(const glm::vec4* field) const {
    glm::vec3 sum = first.motion(field) - second.motion(field) - carried;
    for (int k = 0; k < 3 && weights[k] != 0; ++k) sum -= weights[k] * xyz(field[points[k]]);
    return sum;
  }
  void push(const glm::vec3& amount, glm::vec4* field) const {
    first.push(amount, field);
    second.push(-amount, field);
    for (int k = 0; k < 3 && weights[k] != 0; ++k) field[points[k]] -= entry(shares[k] * amount);
  }
};

// One equation of a joint: the sum of gradient · the field's rows must reach the goal.
struct JointRow {
  std::array<Four, Row::most_terms> gradient, response;  // The second is the move for a unit force.
  float stiffness;                                       // N/m
  float compliance;                                      // m/N, of a spring
  float goal;                                            // of the stage being solved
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
  std::vector<PointContact> points;

  // In batches of other contacts.
  std::size_t work() const { return 6 * manifolds.size() + (points.size() + 3) / 4; }
};

}  // namespace wobble
