#include "sim/stepping/step_control.h"

#include <cmath>

namespace wobble {

bool StepControl::accepts(const Model& model, const State& state, const SubstepReport& outcome, bool diverged,
                          StepPlan& plan) {
  error_ = outcome.error;
  for_damping_ = diverged ? 0 : damping_.measure(model, state, plan.substeps);
  // A blow can spin a body, load a joint or stiffen a pose far beyond what the start of the frame foretold.
  error_.once = std::max({error_.once, substeps_for_swing(model, outcome.swing_rate), substeps_for_spin(model, state),
                          diverged && !model.topology->sets.empty() ? 2.0 * plan.substeps : 0});
  const double needed = std::max(for_damping_, error_.needed());
  if (!(needed > tuning::step_margin * plan.substeps) || plan.substeps == most_automatic_substeps) return true;
  plan.take_substeps(std::min({needed, 8.0 * plan.substeps, double{most_automatic_substeps}}), model.solver);
  return false;
}

void StepControl::end_frame(const Model& model, State& state, bool settling, StepPlan& plan) const {
  // Bodies that only touch have nothing to go by but their present speeds.
  if (model.bodies.empty() || (model.topology->sets.empty() && !model.solver.integrator->solves_rows())) return;
  const std::span bodies = std::span(state.sources).first(model.bodies.size());
  const double taken = plan.substeps;
  const double measured = std::max(error_.substeps.value_or(0), for_damping_);
  const double foreseen = std::max(plan.least, error_.substeps ? 0 : plan.guess);
  if (plan.limit == StepLimit::stiffness) plan.capped = foreseen > most_automatic_substeps;
  if (plan.substeps == most_automatic_substeps && measured > tuning::step_margin * taken) {
    plan.capped = true;
    plan.limit = StepLimit::stiffness;
    plan.source = error_.body;
  }
  plan.damped = damping_.end_frame(model, state);

  const double remembered = std::ranges::max_element(bodies, {}, &SourceState::needed_substeps)->needed_substeps;
  // A projection's error comes with each load, and that of Newton's method with the phase of a swing, however slow.
  const double memory = model.solver.integrator->solves_rows() ? tuning::motion_memory : tuning::error_memory;
  const double needed = std::max(
      {measured, foreseen / tuning::step_margin, remembered * std::exp(-1 / (model.solver.frame_rate * memory))});
  const double kept = taken > std::ceil((settling ? 4 : tuning::step_margin) * needed) ? taken / 4 : taken;
  const double next = std::ceil(std::max({needed, foreseen, error_.once, kept}) - 1e-6);
  for (SourceState& body : bodies) {
    body.substeps = static_cast<int>(std::clamp<double>(next, 1, most_automatic_substeps));
    body.needed_substeps = static_cast<float>(std::min<double>(needed, most_automatic_substeps));
  }
}

}  // namespace wobble
