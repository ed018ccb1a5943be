// Position-based dynamics (Müller et al. 2007). Each iteration removes 1 - (1 - strength)^(1/iterations) of C.
#include "sim/integrators/strength_projection.h"

namespace wobble {

IntegratorType pbd() {
  return {
      .name = "pbd",
      .title = "PBD",
      .formula =
          "x ← x + h v + h² g\n"
          "repeat: x ← x − s C w grad C / Σ w |grad C|²\n"
          "v ← (x − old x)/h",
      .advice = "Position-based dynamics: robust, but the step sets the stiffness.",
      .summary = "No order, one pass an iteration. Always stable; a strength stands in for stiffness.",
      .create = []() -> std::unique_ptr<Integrator> { return std::make_unique<StrengthProjection>(LinkRule::exact); },
      .family = Family::projection,
      .iterations = 4,
      .runs_on_device = true,
      .position_weight = 1,
      .gyroscopy = Gyroscopy::conserving,
      .step_factor = StrengthProjection::step_factor};
}

}  // namespace wobble
