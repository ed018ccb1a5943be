// Advances a state by one frame. It holds only scratch, so any simulator continues any state to the same bits.
#pragma once

#include "sim/stepping/islands.h"
#include "sim/stepping/warning.h"

namespace wobble {

State initial_state(const Model& model);

// The bodies as they start, if they start at `time`, and nothing emitted.
State bodies_at_start(const Model& model, double time);

class Simulator {
 public:
  explicit Simulator(int threads = 0) : workers_(threads) {}

  // The step that the next frame will try first, in the island that needs the shortest.
  StepPlan plan(const Model& model, const State& state) { return planner_.plan(model, state, workers_); }

  // Replaces the model's topology if something tears, and changes nothing else in it.
  FrameReport advance(Model& model, State& state);

  // Tries one substep on a copy of the state.
  Examination examine(const Model& model, const State& state) {
    return examiner_.examine(model, state, plan(model, state).step, workers_);
  }

 private:
  Workers workers_;
  Islands islands_;
  StepPlanner planner_;
  Substepper examiner_;
  ExpressionCache expressions_;
  std::vector<Index> places_;
};

}  // namespace wobble
