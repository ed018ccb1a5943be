// Finds the contacts of surfaces and ropes: with themselves, with each other, with loose particles and with colliders'
// edges.
#pragma once

#include "sim/collision/broadphase/surface_search.h"
#include "sim/collision/detection/surface_rows.h"
#include "sim/collision/narrowphase/surface_contact.h"
#include "sim/collision/solver/batcher.h"
#include "sim/collision/solver/contact_set.h"
#include "sim/state/state.h"

namespace wobble {

class SurfaceContacts {
 public:
  void load(const State& state);
  void save(std::vector<ContactForce>& forces) const { forces.insert(forces.end(), forces_.begin(), forces_.end()); }

  // Fills the seam's list with what the search has just found.
  void find(const Substep& s, const SurfaceSearch& search, ContactSet& set);
  void clear(ContactSet& set);
  // Brings that list up to date for a later substep. Returns whether it still serves.
  bool update(const Substep& s, const SurfaceSearch& search, ContactSet& set);
  // Takes the forces from the list, which has then served.
  void remember(const ContactSet& set);

 private:
  struct Entry {
    std::array<Index, 4> name;
    Index contact = no_index;
    Index force = no_index;
  };
  struct Placed {
    const SurfaceContact* contact;
    Index entry;
    Index place;  // As Batcher gives it.
  };

  // Adds one if there is none.
  Index entry_of(const std::array<Index, 4>& name);
  void list(const Substep& s, const SurfaceSearch& search);
  void fill(const Substep& s, const SurfaceSearch& search, const Placed& placed, SurfaceBatch& batch,
            SurfaceFeatures& features) const;

  bool update_rows(const Substep& s, const SurfaceSearch& search, bool fresh, ContactSet& set);

  std::shared_ptr<const Topology> topology_;
  NormalCones cones_;
  std::vector<ContactForce> forces_;
  std::vector<Entry> entries_;
  std::vector<Index> table_;  // Hashes a name to its entry.
  std::vector<Placed> placed_;
  std::array<std::vector<SurfaceContact>, 8> parts_;
  Aligned<SurfaceFeatures> features_;
  Batcher batcher_;
};

}  // namespace wobble
