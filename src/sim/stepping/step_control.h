// Chooses an island's substeps from the errors of the frame that it has just taken.
#pragma once

#include "sim/stepping/energy_watch.h"
#include "sim/stepping/substepper.h"

namespace wobble {

class StepControl {
 public:
  void begin_frame(const Model& model, const State& state, Workers& workers);

  // Returns whether the frame is good enough. If not, `plan` is that of the next attempt.
  bool accepts(const Model& model, const State& state, Workers& workers, const SolveError& error, StepPlan& plan);

  // Leaves the next frame's substeps in the state, and in the plan what the user should know. An island that is
  // settling keeps its step, since any change would stir it.
  void end_frame(const Model& model, State& state, bool settling, StepPlan& plan) const;

 private:
  void measure_damping(const Model& model, const State& state, const StepPlan& plan);

  // Over what is tolerated.
  double energy_error(const Model& model, const State& state, Workers& workers) const;

  // The factor by which the substeps may grow.
  double harmless_rise(double false_energy) const;

  EnergyWatch energy_;
  Field start_velocity_;
  int first_substeps_ = 0;  // of this frame's first attempt
  double for_solve_ = 0;    // The substeps that the solve's error calls for.
  double for_damping_ = 0;  // Those that the integrator's own damping calls for, as far as they are cheap.
  double cheap_substeps_ = 0;
  SolveError error_;        // Over what this quality tolerates.
  int failed_ = 0;          // The first substeps of this frame whose error was too large.
  double peak_energy_ = 0;  // J
  double damped_ = 0;       // The fraction of that which this frame lost.
  std::size_t most_damped_ = 0;
};

}  // namespace wobble
