// Chooses an island's substeps from the error of the frame that it has just taken.
//
// Each error is given as the substeps that would have made it tolerable, and the largest counts. A frame that took far
// fewer is taken again. Otherwise that need is remembered and fades, since a step that followed the phase of a swing
// would pump it. The substeps rise to it at once, and fall only when they are far above it.
#pragma once

#include "sim/stepping/numerical_damping.h"
#include "sim/stepping/substepper.h"

namespace wobble {

class StepControl {
 public:
  void begin_frame(const Model& model, const State& state) { damping_.begin_frame(model, state); }

  // Returns whether the frame is good enough. If not, `plan` becomes that of the next attempt.
  bool accepts(const Model& model, const State& state, const SubstepReport& outcome, bool diverged, StepPlan& plan);

  // Leaves the next frame's substeps in the state, and in the plan what the user should know. An island that is
  // settling keeps its step, since any change would stir it.
  void end_frame(const Model& model, State& state, bool settling, StepPlan& plan) const;

 private:
  NumericalDamping damping_;
  StepError error_;
  double for_damping_ = 0;
};

}  // namespace wobble
