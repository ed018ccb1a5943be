// Keeps the manifolds between rigid bodies, and against colliders, through a frame. A pair is searched again only when
// it has moved, so a pile at rest is searched once.
#pragma once

#include "sim/collision/broadphase/rigid_pairs.h"
#include "sim/collision/detection/collider_contacts.h"
#include "sim/collision/detection/joint_contacts.h"
#include "sim/collision/detection/manifold_store.h"
#include "sim/collision/detection/supports.h"
#include "sim/collision/narrowphase/rigid_pair.h"

namespace wobble {

class Manifolds {
 public:
  void begin_frame(const Model& model, const ContactCache& cache);

  // Along the displacement as it stands. Called again in one substep, it is add_missed.
  void find(const Substep& s, const ColliderContacts& colliders, const JointContacts& joints, ContactSet& set);
  // After a solve: adds the points that its displacement would carry through each other. Returns whether there are any.
  bool add_missed(const Substep& s, const ColliderContacts& colliders, const JointContacts& joints, ContactSet& set);
  // Returns the deepest overlap that the solve has left, in inner radii.
  float finish_substep(const Substep& s, ContactSet& set);

 private:
  // Bodies are numbered as RigidStates has them, and the colliders after them.
  struct Pair {
    Index first, second;
    float travel = 0;      // m, of any point of one against the other, since it was searched
    float clearance = -1;  // m, then, of all that is not in its manifolds
    float tolerance = 0;   // m, the travel after which its manifolds are stale
    Index found = 0;       // manifolds, in the last search
    bool at_seam = false;  // It was searched with the supports.
    ManifoldStore::Slots slots;
  };
  // Its move is the one that it was last searched along.
  struct Mover : SubstepMove {
    bool changes = false;  // A collider that moves.
    float swing = 0;       // m, that the turn moves its surface by
    float room = 0;        // m, that it may still travel before the pairs are listed again
    float stray = 0;       // m, from the move of the search before
  };
  // One thread's.
  struct Finder {
    RigidPairSearch search;
    std::vector<Manifold> manifolds;

    void keep(double time);
  };

  // Returns whether the list of pairs still serves.
  bool take_moves(const Substep& s);
  void list_pairs(const Substep& s, const ColliderTree& colliders, const JointContacts& joints);
  bool is_clear(const Pair& pair) const;
  PairQuery query_of(const Pair& pair) const;
  // Returns the part of the substep at which the points were taken.
  double find_points(Pair& pair, PairQuery query, RigidPairSearch& search) const;
  void search(const Substep& s, std::span<Pair* const> pairs, Aligned<ManifoldBatch>& batches);
  void search_stale_pairs(const Substep& s, Aligned<ManifoldBatch>& batches);
  void aim(const Substep& s, ContactSet& set) const;
  void find_supports(const Aligned<ManifoldBatch>& batches);
  ManifoldSides sides_of(const Pair& pair) const;
  // Null for a body.
  const PlacedCollider* collider_at(Index number) const {
    return number < rigids_.size() ? nullptr : &colliders_[number - rigids_.size()];
  }
  bool has_edges(Index number) const;
  double margin_of(const Pair& pair) const;

  std::span<const RigidState> rigids_;
  std::span<const PlacedCollider> colliders_;
  std::vector<Mover> movers_;
  Supports supports_;
  RigidPairs near_;
  std::vector<float> rooms_;
  std::vector<RigidPairs::Pair> joined_;
  std::vector<Pair> pairs_, found_, merged_;
  std::vector<Pair*> stale_;
  ManifoldStore store_;
  std::array<Finder, 8> finders_;
  bool listed_ = false;  // in this frame
  bool found_in_substep_ = false;
};

}  // namespace wobble
