// The projection that xpbd and xpbd_bdf2 share.
//
// A single pass from λ = 0 makes each element softer by the factor 1 + (k h² + c h) Σ w |grad C|², so that dampers
// would change the rest shape. Each substep therefore starts from the last one's λ, as far as that is stable.
#pragma once

#include "sim/integrators/integrator.h"
#include "sim/integrators/substep.h"
#include "sim/integrators/warm_start.h"
#include "sim/kernels/multipliers.h"

namespace wobble {

class CompliantSolver {
 public:
  // A step solves M (Δx - predicted) = h² f, with dampers at the velocity (Δx - drift) / h.
  struct Scheme {
    float h = 0;  // s
    const Field* drift = nullptr;
    bool second_order = false;  // Its own damping is too weak to absorb a force that trails or points astray.
  };

  // A frame begins with these three, and the warm start is loaded before the last.
  void prepare(const Substep& s, const Scheme& scheme);
  void list_multipliers(const Substep& s, WarmStart& warm_start);
  void resume(const Substep& s);

  // Forgets the multipliers.
  void change_scheme(const Substep& s, const Scheme& scheme);
  float step() const { return scheme_.h; }

  // Corrects the predicted displacement.
  void solve(const Substep& s);
  StepError measure_error(const Substep& s);

 private:
  // Sets are numbered through the topology's own, and then its chains.
  static const ElementSet& set_at(const Substep& s, std::size_t index);
  CompliantPass pass_of(const Substep& s, const ElementRun& run, std::size_t set, bool carries);
  void choose_order(const Substep& s);
  void add_carried(const Substep& s);
  void project_round(const Substep& s, int round, int iteration);
  void solve_chains(const Substep& s, std::size_t set, int iteration);

  Scheme scheme_;
  std::vector<Aligned<float>> multipliers_;  // by set
  std::vector<Aligned<float>> forces_;       // by set
  std::vector<int> rounds_;                  // by set
  std::vector<std::size_t> order_;
  Field correction_;                     // m, that the frame's last solve gave
  Field carried_;                        // m, what the multipliers add to the next displacement
  std::vector<Aligned<float>> scratch_;  // by thread
  std::vector<ResidualSum> residuals_;   // by body
};

}  // namespace wobble
