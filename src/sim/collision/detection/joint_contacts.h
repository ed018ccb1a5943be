// Joints are solved with the contacts, as ones that can also pull. This fills their rows, and carries their loads on.
#pragma once

#include "sim/collision/detection/joint_equations.h"
#include "sim/integrators/substep.h"
#include "sim/rows/joint_rows.h"
#include "sim/state/state.h"

namespace wobble {

// Numbers the blocks of a joint in a ContactForce.
inline std::array<Index, 4> joint_key(Index row, const Joint& joint, Index block, bool torque) {
  return {row, first_collider_point + joint.number, first_collider_point + block,
          first_collider_point + (torque ? 1 : 0)};
}

class JointContacts {
 public:
  // Gives attached particles their borrowed mass for the frame.
  void begin_frame(const Model& model, State& state);
  void end_frame(const Model& model, State& state) const;
  // Before each substep.
  void aim_motors(const Substep& s, ExpressionCache& expressions);

  // The grab is one more block, after theirs.
  void find(const Substep& s, std::span<const PlacedCollider> colliders, ContactSet& set);
  // Keeps the loads, and breaks the joints that gave way. `fading` is as ContactSolver gives it.
  void remember(const Substep& s, std::span<const PlacedCollider> colliders, const JointSet& set, float fading);

  // For a solve that takes the rows as they are. The first writes them at the start, with their goals and their last
  // forces, and the second writes them again. The third returns whether a joint broke, and the substep must be redone.
  void list_rows(const Posture& start, std::span<const PlacedCollider> colliders, Rows& rows) const;
  void write_rows(const Posture& now, std::span<const PlacedCollider> colliders, Rows& rows) const;
  bool keep_forces(const Substep& s, std::span<const Row> rows);
  void meter_rows(const Substep& s, std::span<const PlacedCollider> colliders, std::span<const Row> rows) const;

  // For each of the model's joints.
  bool holds(std::size_t joint) const { return !records_[joint].broken; }
  // The pairs that a joint keeps from touching, as RigidPairs numbers and sorts them.
  void list_joined(const Substep& s, std::vector<std::array<Index, 2>>& pairs) const;
  // Each particle that is attached to a soft body, with that body. Sorted.
  std::span<const std::array<Index, 2>> glued() const { return glued_; }
  // 1/s²: the largest ω² so far in this frame of a body that swings on its joints' loads.
  double swing_rate() const { return swing_rate_; }

 private:
  struct Record {
    bool broken;
    Range blocks;  // in `loads_`
    MotorAim aim;
  };
  struct Loan {
    Index row;
    float own_mass, borrowed;
  };

  void find_twice_attached(const Model& model);
  void lend_mass(const Model& model, const Joint& joint, std::span<const int> counts, Particles& particles);
  void add_joints(const Substep& s, std::span<const PlacedCollider> colliders, ContactSet& set);
  void add_grab(const Substep& s, const GrabSpring& grab, ContactSet& set);
  void add_block(const Substep& s, const Joint& joint, Range rows, const JointLoad& load, ContactSet& set) const;
  // Calls visit(the joint's index, its block's, the block's rows).
  template <class Visit>
  void for_each_block(std::span<const Row> rows, const Visit& visit) const;
  // Returns the row's own inverse mass, and what it has borrowed.
  std::pair<float, float> masses_of(const Particles& particles, Index row) const;

  std::vector<Record> records_;
  std::vector<JointLoad> loads_;
  std::vector<Loan> loans_;            // By row.
  std::vector<Index> attached_twice_;  // Rows, to rigid bodies. Sorted.
  std::vector<std::array<Index, 2>> glued_;
  std::array<Rows, 3> paths_;  // As RowPath.
  std::vector<double> swing_rates_;
  double swing_rate_ = 0;
};

// The same rate, from the loads that the state remembers.
double swing_rate_of(const Model& model, const State& state);

}  // namespace wobble
