// Finds the contacts of surfaces and ropes: with themselves, with each other, with loose particles and with colliders'
// edges.
#pragma once

#include "sim/collision/broadphase/surface_search.h"
#include "sim/collision/detection/surface_rows.h"
#include "sim/collision/narrowphase/surface_contact.h"
#include "sim/collision/solver/batcher.h"
#include "sim/collision/solver/contact_cache.h"
#include "sim/state/state.h"

namespace wobble {

class SurfaceContacts {
 public:
  // Fills the seam's list with what the search has just found.
  void find(const Substep& s, const SurfaceSearch& search, ContactCache& cache, ContactSet& set);
  void clear(ContactSet& set);
  // Brings that list up to date for a later substep. Returns whether it still serves.
  bool update(const Substep& s, const SurfaceSearch& search, ContactSet& set);

 private:
  struct Placed {
    const SurfaceContact* contact;
    ContactName name;
    Index place;  // As Batcher gives it.
  };

  Index& entry_of(const ContactName& name);
  void list(const Substep& s, const SurfaceSearch& search);
  void fill(const Substep& s, const SurfaceSearch& search, const Placed& placed, SurfaceBatch& batch,
            SurfaceFeatures& features) const;

  bool update_rows(const Substep& s, const SurfaceSearch& search, bool fresh, ContactSet& set);

  std::shared_ptr<const Topology> topology_;
  NormalCones cones_;
  std::vector<Index> table_;  // Hashes a name to its place in the next.
  std::vector<Placed> placed_;
  std::array<std::vector<SurfaceContact>, 8> parts_;
  Aligned<SurfaceFeatures> features_;
  Batcher batcher_;
};

}  // namespace wobble
