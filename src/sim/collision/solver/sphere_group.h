// Particles whose contacts one thread finds and solves.
#pragma once

#include "sim/collision/broadphase/sphere_grid.h"
#include "sim/collision/solver/sphere_pairs.h"
#include "sim/state/state.h"

namespace wobble {

// Within a group, a particle goes by its place in `members`.
class SphereGroup {
 public:
  // One thread's, for all its groups, so that it stays in the cache.
  struct Scratch {
    std::vector<glm::vec4> spheres;
    SphereGrid grid;
    std::vector<Pair> found, spare;
    std::vector<Index> next_batch, open_batch;
    std::vector<glm::vec3> traits;  // By member: its part of a pair's radius sum, friction and restitution.
    SphereMotion motion;
  };

  std::vector<Index> members;  // In rising order.

  // Lists the pairs that `may_touch` if each stays in its fat bound.
  template <class Filter>
  void list_pairs(const Substep& s, const Field& fat_bound, const Filter& may_touch, Scratch& scratch) {
    find_pairs(s, fat_bound, scratch);
    std::erase_if(scratch.found, [&](const Pair& pair) { return !may_touch(members[pair[0]], members[pair[1]]); });
    sort_pairs(scratch);
    place_pairs(scratch);
    fill_batches(s, scratch);
  }

  // Does nothing if the two are not listed. Threads may call it together.
  void restore_anchor(Pair pair, const glm::vec3& offset);
  void resolve(const Substep& s, Scratch& scratch);
  void add_anchors(std::vector<SphereAnchor>& sphere_anchors) const;

 private:
  void find_pairs(const Substep& s, const Field& fat_bound, Scratch& scratch) const;
  void sort_pairs(Scratch& scratch);
  void place_pairs(Scratch& scratch);
  void fill_batches(const Substep& s, Scratch& scratch);

  struct Partner {
    Index member;
    Index lane;  // The pair's place in the set.
  };

  std::vector<Index> starts_;  // By a pair's first member, into `partners_`.
  std::vector<Partner> partners_;
  ElementSet set_{.type = type_of<SpherePair>};
};

}  // namespace wobble
