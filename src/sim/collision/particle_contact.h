// Contact between particles, as spheres that do not spin.
#pragma once

#include "sim/collision/sphere_grid.h"
#include "sim/integrators/substep.h"

namespace wobble {

class ParticleContact {
 public:
  // The list of near pairs never outlives a frame, so a run repeats exactly from any saved state.
  void begin_frame(const State& state);
  void resolve(const Substep& s);
  void end_frame(State& state);

 private:
  bool list_holds(const Substep& s) const;
  void list_pairs(const Substep& s);
  void choose_candidates(const Substep& s);
  void sort_pairs(const Substep& s);
  void pack_pairs(const Substep& s);
  void collect_sticking();

  SphereGrid grid_;
  std::size_t listed_ = 0;  // The number of particles when the list was made.
  Field room_;              // Where each was then, and how far it may stray.
  std::vector<Index> candidates_;
  std::vector<glm::vec4> spheres_;
  std::vector<std::array<glm::vec3, 2>> bounds_;  // by source
  std::vector<Pair> found_, pairs_;
  std::vector<Index> counts_, levels_, lanes_;  // `lanes_` has each pair's place in the set.
  ElementSet set_{.kind = ElementKind::touch};
  Field grips_, before_;
  std::vector<Sticking> sticking_;
};

}  // namespace wobble
