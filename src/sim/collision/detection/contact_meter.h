// Tells a substep's meter the forces of its contacts.
#pragma once

#include "sim/collision/narrowphase/proxies.h"
#include "sim/collision/solver/contact_set.h"

namespace wobble {

// So that impacts can be recorded in them.
void clear_spare_forces(ContactSet& set);

class ContactMeter {
 public:
  // `points` are those of the search among surfaces. Each force counts `scale` times.
  ContactMeter(const Substep& s, const Points& points, float scale = 1)
      : s_(s), meter_(*s.meter), points_(points), scale_(scale) {}

  void add(const ContactSet& set, bool spare) const;
  void add(const Contact& contact, bool spare = false) const;
  // Of a limit on length: the force on its first end.
  void add_pull(Index first, Index second, const glm::dvec3& force) const;

 private:
  Agent agent_of(ContactKind kind, Index point) const;
  void add_as_one(const ColliderBatch& batch, bool spare) const;
  template <class Batch>
  void add_batches(const Aligned<Batch>& batches, bool spare, bool rolls) const;
  // `place` is where the force on the first side acts.
  void add_pair(ContactKind kind, const ContactName& name, const glm::dvec3& force, const glm::dvec3& torque,
                const glm::dvec3& place) const;
  // Returns the middle of the points.
  glm::dvec3 add_to_points(const std::array<Index, 4>& points, const glm::vec4& weights, const glm::dvec3& force) const;

  const Substep& s_;
  LoadMeter& meter_;
  const Points& points_;
  double scale_;
};

}  // namespace wobble
