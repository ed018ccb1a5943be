// Finds the contacts between particles, as spheres that do not spin.
#pragma once

#include "sim/collision/broadphase/slabs.h"
#include "sim/collision/detection/sphere_group.h"
#include "sim/collision/shapes/box.h"
#include "sim/collision/solver/contact_cache.h"

namespace wobble {

// Whether any two particles could meet as spheres.
bool has_sphere_contact(const Model& model);

// Space is cut into slabs that threads take whole. The pairs that cross a cut form the seam, which comes after them.
// A pair keeps its place in the set, and so its force, for as long as the list of near pairs holds.
class SphereContacts {
 public:
  // The list never outlives a frame, so a run repeats exactly from any saved state.
  void begin_frame(const Model& model);
  void find(const Substep& s, ContactCache& cache, ContactSet& set);

 private:
  static constexpr Index nowhere = ~Index{0};

  struct Place {
    Index slab = nowhere;
    Index in_slab = nowhere;
    Index in_seam = nowhere;
  };

  bool list_holds(const Substep& s) const;
  void measure_fat_bounds(const Substep& s);
  void choose_candidates(const Substep& s);
  void form_groups(const Substep& s);
  void list_pairs(const Substep& s, ContactSet& set);
  void restore(const Substep& s, const ContactCache& cache, ContactSet& set) const;

  bool needed_ = false;
  std::size_t listed_ = 0;  // The number of particles when the list was made.
  Field fat_bounds_;        // For each particle, a sphere that its centre must stay in for the list to hold.
  std::vector<Index> candidates_;
  std::vector<Box> bounds_, shared_;  // By source: round its particles, and round where others' bounds overlap that.
  std::vector<Place> places_;
  std::vector<SphereGroup> slabs_;
  SphereGroup seam_;
  std::vector<SphereGroup::Scratch> scratch_;  // by thread
};

}  // namespace wobble
