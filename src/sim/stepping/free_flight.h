// Emitted particles that meet nothing but colliders do not depend on each other. A block of them can then go through
// all of a frame's substeps while it is in the cache, to the same bits as if all went together.
#pragma once

#include "sim/stepping/substepper.h"

namespace wobble {

bool flies_freely(const Model& model, const State& state);

class FreeFlight {
 public:
  // As Substepper::run_frame.
  void run_frame(const Model& model, State& state, const StepPlan& plan, Workers& workers);

 private:
  struct Part {
    Substepper stepper;
    State block;
    std::vector<Load> loads;
  };

  std::vector<std::unique_ptr<Part>> parts_;
  State newborn_;
};

}  // namespace wobble
