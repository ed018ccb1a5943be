// Verlet with relaxed links (Jakobsen 2001). With v = (x - x_prev)/h, the prediction x + h v + h² a is Verlet's step.
#include "sim/integrators/strength_projection.h"

namespace wobble {

IntegratorType relaxation() {
  return {.name = "relaxation",
          .title = "Verlet relaxation",
          .formula =
              "x ← x + h v + h² g\n"
              "repeat: pull each link toward its length\n"
              "v ← (x − old x)/h",
          .advice = "For game ropes and rag dolls that need only look right.",
          .summary = "No order, one pass an iteration. Verlet with links that need no square root.",
          .create = []() -> std::unique_ptr<Integrator> {
            return std::make_unique<StrengthProjection>(LinkRule::without_root);
          },
          .family = Family::projection,
          .iterations = 8,
          .runs_on_device = true,
          .position_weight = 1,
          .gyroscopy = Gyroscopy::conserving,
          .step_factor = StrengthProjection::step_factor};
}

}  // namespace wobble
