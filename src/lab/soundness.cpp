#include "lab/soundness.h"

#include <fmt/format.h>

#include "lab/frame.h"
#include "lab/titles.h"
#include "sim/stepping/sleep.h"

namespace wobble {
namespace {

constexpr std::int64_t frames_between_estimates = 30;
constexpr int most_offered_substeps = 10 * most_automatic_substeps;

bool can_blow_up(const Frame& frame) { return frame.model().solver.integrator->growth != nullptr; }

// With that of a fall by a tenth of each body's size, so that a body at rest has some.
double energy_in_play(const Frame& frame) {
  double energy = frame.measures.kinetic + frame.measures.elastic;
  for (const BodyShape& body : frame.model().topology->bodies)
    energy += 0.1 * body.size * body.mass * tuning::least_weight;
  return energy;
}

// Whether the measured energy could rise by any right.
bool takes_in_energy(const Frame& frame) {
  const Model& model = frame.model();
  return is_driven(model, frame.state) || model.has_outer_forces() || model.has_liquid() ||
         std::ranges::any_of(model.colliders, &Collider::moves);
}

std::shared_ptr<const Stability> estimate_in(const Model& model, const State& state, Simulator& simulator) {
  return std::make_shared<const Stability>(estimate_stability(model, state, simulator.plan(model, state)));
}

}  // namespace

void assess_start(Frame& frame, Simulator& simulator) {
  frame.soundness = {.in_play = energy_in_play(frame)};
  if (can_blow_up(frame)) frame.soundness.stability = estimate_in(frame.model(), frame.state, simulator);
}

void assess_step(Frame& frame, const Frame& before, Simulator& simulator) {
  Soundness& now = frame.soundness = before.soundness;
  if (now.stability && !frame.report.divergence) {
    const StepPlan& plan = frame.report.plan;
    const bool by_hand = frame.state.grab || frame.state.air_jet || before.state.pins_due;
    const bool by_step = !by_hand && (takes_in_energy(before) ? now.stability->load() > 1 : !plan.stable());
    const double rise = frame.measures.energy() - before.measures.energy();
    now.gain = std::max(now.gain + (by_step ? rise : std::min(rise, 0.0)), 0.0);
    now.thrashing = now.gain > now.in_play || (now.thrashing && !now.sound());
    if (now.sound() && frame.state.frame % frames_between_estimates == 0)
      now.stability = estimate_in(frame.model(), frame.state, simulator);
  }
  if (now.gain == 0) now.in_play = energy_in_play(frame);
}

// An edit that mends the step closes the account, and the run goes on with the energy that it has.
void assess_edit(Frame& frame, const Frame& before, Simulator& simulator) {
  if (!can_blow_up(frame) || (before.soundness.sound() && !before.report.divergence))
    return assess_start(frame, simulator);
  const auto stability = estimate_in(frame.model(), initial_state(frame.model()), simulator);
  frame.soundness = stability->load() > 1 ? before.soundness : Soundness{.in_play = energy_in_play(frame)};
  frame.soundness.stability = stability;
}

std::optional<Stability> stability_of(const Frame& frame) {
  if (!frame.soundness.stability) return std::nullopt;
  Stability stability = *frame.soundness.stability;
  // Automatic substeps may have risen since.
  if (const Solver& solver = frame.model().solver;
      !solver.substeps && frame.report.plan.substeps > stability.plan.substeps)
    stability.plan.take_substeps(frame.report.plan.substeps, solver);
  return stability;
}

std::optional<Trouble> trouble_in(const Frame& frame) {
  const std::optional<Divergence>& divergence = frame.report.divergence;
  const std::optional<Stability> stability = stability_of(frame);
  if (!stability) return divergence ? std::optional(Trouble{divergence->reason}) : std::nullopt;
  if (!divergence && !frame.soundness.thrashing) return std::nullopt;

  const std::string event = divergence ? divergence->event
                                       : fmt::format("The steps have made {} J of energy from nothing.",
                                                     number_text(frame.soundness.gain, 2));
  Trouble trouble{event, explain_step(*stability)};
  if (!std::isfinite(stability->stable_step)) return trouble;
  trouble.implicit_method = true;
  const Solver& solver = frame.model().solver;
  const auto substeps_for = [&](double step) { return std::ceil(tuning::step_margin / (solver.frame_rate * step)); };
  const double needed = substeps_for(stability->stable_step);
  trouble.automatic_substeps = solver.substeps && substeps_for(stability->plan.stable_step) <= most_automatic_substeps;
  // What grows at any step grows again as soon as the pose has less damping or more tension.
  if (!trouble.automatic_substeps && !solver.integrator->always_grows() && stability->load() > 1 &&
      needed <= most_offered_substeps)
    trouble.substeps = static_cast<int>(needed);
  return trouble;
}

}  // namespace wobble
