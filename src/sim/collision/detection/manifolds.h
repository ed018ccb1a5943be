// Keeps the manifolds between rigid bodies, and against colliders, through a frame. A pair is searched again only when
// it has moved, so a pile at rest is searched once.
#pragma once

#include "sim/collision/detection/joint_contacts.h"
#include "sim/collision/narrowphase/rigid_pair.h"
#include "sim/collision/solver/batcher.h"

namespace wobble {

class Manifolds {
 public:
  void load(const State& state);
  void save(const Aligned<ManifoldBatch>& batches, std::vector<ContactForce>& forces) const;

  void find(const Substep& s, std::span<const PlacedCollider> colliders, const JointContacts& joints, ContactSet& set);
  // After the solve. What would leap further than the search has looked stops at its first touch, and keeps its new
  // velocity.
  void finish_substep(const Substep& s, ContactSet& set);

 private:
  // Bodies are numbered as RigidStates has them, and the colliders after them.
  struct Pair {
    Index first, second;
    float travel = 0;       // m, of any point of one against the other, since it was searched
    float clearance = -1;   // m, then, of all that is not in its manifolds
    float tolerance = 0;    // m, the travel after which its manifolds are stale
    Index slot = no_index;  // The first of a list.
    bool fresh = true;      // Its forces are still in `forces_`.
  };
  struct Slot {
    Index place;  // As Batcher gives it.
    Index next = no_index;
  };
  struct Mover {
    glm::vec3 shift{0}, turn{0};  // as predicted
    float swing = 0;              // m, that the turn moves its surface by
    float room = 0;               // m, that it may still travel before the pairs are listed again
    float stop = 1;               // The part of the substep after which it has struck something hard.
    bool changes = false;         // A collider that moves.
  };
  struct OldPoint {
    glm::vec3 arm, force;
  };

  void list_pairs(const Substep& s, std::span<const PlacedCollider> colliders, const JointContacts& joints);
  void search(const Substep& s, std::span<const PlacedCollider> colliders, Pair& pair, double ahead, ContactSet& set);
  // Returns the part of the substep at which the points were taken.
  double find_points(const RigidShape& first, const RigidShape& second, Pair& pair, double ahead);
  void take_old_points(Pair& pair, Aligned<ManifoldBatch>& batches);
  Index add_slot(const Pair& pair, Aligned<ManifoldBatch>& batches);
  void fill(const Substep& s, const PlacedCollider* placed, const Pair& pair, std::span<const Separation> points,
            double time, ManifoldBatch& batch, std::size_t lane, ContactSummary& summary);
  void hand_on_forces(const Pair& pair, Aligned<ManifoldBatch>& batches) const;
  std::array<Index, 2> key_of(const Pair& pair) const;

  std::span<const RigidState> rigids_;
  std::vector<Mover> movers_;
  std::vector<Pair> pairs_, sorted_;
  std::vector<Index> starts_;
  std::vector<Slot> slots_;
  std::vector<ContactForce> forces_;  // Sorted by their points.
  std::size_t next_force_ = 0;
  std::vector<OldPoint> old_points_;
  glm::vec3 old_rolling_{0};
  std::vector<Box> boxes_;
  std::vector<Index> order_;
  std::vector<std::array<Index, 2>> joined_;
  BoxTree tree_;
  Batcher batcher_;
  RigidPairSearch search_;
  ContactSummary summary_;
  bool listed_ = false;
};

}  // namespace wobble
