// The step that pbd and relaxation share. They differ in how a link is corrected.
#pragma once

#include "sim/integrators/integrator.h"
#include "sim/integrators/substep.h"
#include "sim/kernels/projection.h"

namespace wobble {

class StrengthProjection : public Integrator {
 public:
  explicit StrengthProjection(LinkRule rule) : rule_(rule) {}
  void step(Substep& s) override;
  ForceTiming timing(const Substep& s) const override { return {.projection_step = s.h}; }

  static double step_factor(const Solver& solver);

 private:
  void count_elements(const Substep& s);
  void apply_gathered(const Substep& s);

  LinkRule rule_;
  Field gathered_;
  // What the counts in `gathered_` were taken from.
  std::shared_ptr<const Topology> counted_;
  std::vector<bool> counted_sets_;
};

}  // namespace wobble
