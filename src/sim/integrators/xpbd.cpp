// Extended position-based dynamics (Macklin et al. 2016), by default in small steps of one iteration (2019).
#include <cmath>

#include "sim/integrators/compliant_solver.h"

namespace wobble {
namespace {

class Xpbd final : public Integrator {
  void step(Substep& s) override {
    s.predict();
    solver_.solve(s);
    s.derive_velocity();
  }

  void resume(const Substep& s, std::span<const SourceState> sources) override {
    solver_.prepare(s, {.h = s.h});
    warm_start_.clear();
    solver_.list_multipliers(s, warm_start_);
    warm_start_.load(sources);
    solver_.resume(s);
  }

  ForceTiming timing(const Substep& s) const override { return {.projection_step = s.h}; }

  StepError measure_error(const Substep& s) override { return solver_.measure_error(s); }
  void suspend(const Substep& /*s*/, std::span<SourceState> sources) override { warm_start_.save(sources); }

  CompliantSolver solver_;
  WarmStart warm_start_;
};

}  // namespace

IntegratorType xpbd() {
  return {.name = "xpbd",
          .title = "XPBD",
          .formula =
              "x ← x + h v + h² g\n"
              "Δλ = −(C + αλ)/(Σ w |grad C|² + α), with α = 1/(k h²)\n"
              "x ← x + Δλ w grad C\n"
              "v ← (x − old x)/h",
          .advice = "Extended PBD: for piles, sprays, liquids and large cloth.",
          .summary = "Order 1, one pass an iteration. Always stable, true stiffness; damps fast motion.",
          .create = create<Xpbd>,
          .family = Family::compliant_projection,
          .iterations = 1,
          .runs_on_device = true,
          .position_weight = 1,
          .gyroscopy = Gyroscopy::conserving,
          .decay = implicit_euler_decay,
          .step_factor = [](const Solver& solver) { return std::sqrt(solver.iterations); }};
}

}  // namespace wobble
