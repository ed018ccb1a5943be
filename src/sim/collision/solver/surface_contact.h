// Contact of surfaces and ropes: with themselves, with each other, with loose particles and with colliders' edges.
#pragma once

#include "sim/collision/broadphase/contact_search.h"
#include "sim/collision/solver/continuous_response.h"
#include "sim/state/state.h"

namespace wobble {

class SurfaceContact {
 public:
  // Keeps things a thickness apart, with friction. `surface_anchors` is the state's.
  void resolve(const Substep& s, std::span<const PlacedCollider> colliders,
               const std::vector<SurfaceAnchor>& surface_anchors);

  // After all else that changes the displacement: stops what would still cross, and brings `surface_anchors` up to
  // date.
  void finish(const Substep& s, std::vector<SurfaceAnchor>& surface_anchors);

 private:
  struct Progress {
    glm::vec3 slip;      // m, carried over from earlier substeps
    glm::vec3 friction;  // m, taken off so far
    float push;          // m, given so far
    float goal;          // m, the least that the distance may change by
    bool sticks;
  };

  void recall_anchors(const Particles& particles, const std::vector<SurfaceAnchor>& surface_anchors);
  void solve(const Contact& contact, Progress& progress);
  void cancel_parting_velocity(const Substep& s) const;
  void bounce(const Substep& s) const;
  void hand_back(const Substep& s) const;

  ContactSearch search_;
  ContinuousResponse continuous_;
  Points points_;
  std::vector<CapsuleProxy> proxies_;
  std::vector<Contact> contacts_;
  std::vector<Progress> progress_;
  std::vector<Index> table_;
  bool active_ = false;
};

}  // namespace wobble
