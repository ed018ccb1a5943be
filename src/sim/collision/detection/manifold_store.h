// Deals the manifolds of rigid bodies into batches, and hands their forces on when a pair is searched again.
#pragma once

#include "sim/collision/narrowphase/convex_pair.h"
#include "sim/collision/solver/batcher.h"
#include "sim/collision/solver/contact_cache.h"
#include "sim/integrators/substep.h"

namespace wobble {

struct Manifold {
  double time;  // The part of the substep at which its points were taken.
  std::size_t count;
  std::array<Separation, 4> points;
};

struct SubstepMove {
  glm::vec3 shift{0}, turn{0};  // in a substep
};

// The second is a body or a collider.
struct ManifoldSides {
  const RigidState& first;
  const RigidState* second;
  const PlacedCollider* collider;
  SubstepMove first_move, second_move;
};

class ManifoldStore {
 public:
  // The lanes that one pair has in this frame.
  struct Slots {
    Index first = no_index;  // of a list
    bool fresh = true;       // Its forces are still in the cache.

    bool empty() const { return first == no_index; }
  };

  // For bodies whose centres are among so many rows.
  void clear(std::size_t rows, const ContactCache& cache);

  void replace(const Substep& s, const ManifoldSides& sides, std::span<const Manifold> manifolds, Slots& slots,
               Aligned<ManifoldBatch>& batches);
  // Beside those that it has, and with no force.
  void add(const Substep& s, const ManifoldSides& sides, std::span<const Manifold> manifolds, Slots& slots,
           Aligned<ManifoldBatch>& batches);

  // Calls visit(batch, lane).
  template <class Batches, class Visit>
  void for_each_slot(const Slots& slots, Batches& batches, const Visit& visit) const {
    for (Index slot = slots.first; slot != no_index; slot = slots_[slot].next)
      visit(batches[slots_[slot].place / batch_width], slots_[slot].place % batch_width);
  }
  const ContactSummary& summary() const { return summary_; }

 private:
  struct Slot {
    Index place;  // As Batcher gives it.
    Index next = no_index;
  };
  struct OldPoint {
    glm::vec3 arm, force;
  };

  void take_old_points(const ManifoldSides& sides, const Slots& slots, Aligned<ManifoldBatch>& batches);
  void hand_on_forces(const Slots& slots, Aligned<ManifoldBatch>& batches) const;
  Index add_slot(const ManifoldSides& sides, Aligned<ManifoldBatch>& batches);
  void fill(const Substep& s, const ManifoldSides& sides, const Manifold& manifold, ManifoldBatch& batch,
            std::size_t lane);

  std::vector<Slot> slots_;
  const ContactCache* cache_ = nullptr;
  std::vector<OldPoint> old_points_;
  glm::vec3 old_rolling_{0};
  Batcher batcher_;
  ContactSummary summary_;
};

}  // namespace wobble
