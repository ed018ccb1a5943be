// Finds the contacts of particles with colliders.
#pragma once

#include "sim/collision/narrowphase/mesh_queries.h"
#include "sim/collision/solver/contact_cache.h"
#include "sim/integrators/substep.h"
#include "sim/model/collider_tree.h"
#include "sim/state/state.h"

namespace wobble {

class ColliderContacts {
 public:
  void prepare_meshes(const Model& model, const Particles& particles, double time, ExpressionCache& expressions);

  // Where the colliders are in this substep.
  std::span<const PlacedCollider> place(const Substep& s, ExpressionCache& expressions);
  std::span<const PlacedCollider> placed() const { return placed_; }
  const ColliderTree& tree() const { return tree_; }

  // Fills the set's chunks.
  void find(const Substep& s, const ContactCache& cache, ContactSet& set);

 private:
  bool find_anisotropy(const Substep& s);

  std::vector<PlacedCollider> placed_;
  ColliderTree tree_;
  std::vector<MeshQueries> meshes_;  // For each collider that is a mesh.
  double frame_start_ = 0;           // s
  std::vector<ContactSummary> summaries_;
  AnisotropicFriction anisotropy_;
};

}  // namespace wobble
