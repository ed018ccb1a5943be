// Extended position-based dynamics (Macklin et al. 2016), by default in small steps of one iteration (2019).
#include <cmath>

#include "sim/integrators/integrator.h"
#include "sim/integrators/substep.h"
#include "sim/kernels/projection.h"

namespace wobble {
namespace {

class Xpbd final : public Integrator {
  void step(Substep& s) override {
    const std::vector<ElementSet>& sets = s.model.structure->sets;
    const int iterations = s.model.solver.iterations;
    multipliers_.resize(iterations > 1 ? sets.size() : 0);
    for (std::size_t set = 0; set < multipliers_.size(); ++set)
      multipliers_[set].assign(sets[set].batches.size() * batch_width, 0);

    s.predict();
    for (int iteration = 0; iteration < iterations; ++iteration) {
      s.sweep(s.h, [&](const ElementRun& run) {
        float* multipliers = iterations > 1 ? multipliers_[&run.set - sets.data()].data() : nullptr;
        const CompliantPass pass{run.material.stiffness * s.h * s.h, run.material.damping * s.h, multipliers};
        project_compliant(run, s.particles.position, pass, s.displacement);
      });
    }
    s.derive_velocity();
  }

  std::vector<Aligned<float>> multipliers_;
};

}  // namespace

IntegratorType xpbd() {
  return {.name = "xpbd",
          .summary = "Order 1, one pass an iteration. Always stable, true stiffness, the fastest.",
          .create = create<Xpbd>,
          .iterations = 1,
          .reach = [](const Solver& solver) { return std::sqrt(solver.iterations); }};
}

}  // namespace wobble
