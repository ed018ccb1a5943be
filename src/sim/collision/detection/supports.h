// The faces that each rigid body stands against. They tell an edge inside a flush surface from a true one.
#pragma once

#include "sim/collision/narrowphase/rigid_shape.h"
#include "sim/collision/solver/rigid_set.h"

namespace wobble {

class Supports {
 public:
  void clear(std::span<const RigidState> rigids);
  // Offers the plane of a manifold, which has this body on its first or its second side.
  void add(Index body, std::size_t side, const ManifoldBatch& batch, std::size_t lane);
  // After those. A plane that a concave body reaches round is none, nor is that of an edge at a seam.
  void finish();

  std::span<const Support> of(Index body) const {
    return body < lists_.size() ? lists_[body] : std::span<const Support>();
  }

  // Whether all the points of such a manifold lie on or behind another support of the body, to within `flush`.
  bool hide(Index body, std::size_t side, const ManifoldBatch& batch, std::size_t lane, double flush) const;

 private:
  std::span<const RigidState> rigids_;
  std::vector<std::vector<Support>> lists_;
  std::vector<Support> all_;
};

}  // namespace wobble
