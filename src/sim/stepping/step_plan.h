// How many substeps a frame takes, and whether they are short enough.
#pragma once

#include <limits>

#include "sim/forces/surroundings.h"
#include "sim/kernels/plastic_rest.h"
#include "sim/liquid/rates.h"

namespace wobble {

// A device takes so many passes over a limit on stretch, and its step must be short enough for them.
inline constexpr int strain_limit_passes = 4;

// s. Only Newton's method measures the error of a flight or an impact. The others take these at twice its step for
// sight.
inline constexpr double unmeasured_step = 2 / (60 * tuning::sight_substeps);
inline constexpr int most_automatic_substeps = 1000;
inline constexpr int most_substeps = 100'000;

// What calls for the substeps.
enum class StepLimit : std::uint8_t { none, stability, stiffness, gas, strain_limit, pile, spin, joints, liquid };

struct StepPlan {
  const IntegratorType* integrator = nullptr;  // That takes the steps. Null while everything sleeps.
  int substeps = 1;
  double step = 0;   // s
  double guess = 0;  // The substeps that the elements are likely to need, for want of a measured error.
  double least = 0;  // Those that all else needs.
  // s: the longest step at which no vibration grows by 1% a second. An estimate, on the safe side.
  double stable_step = std::numeric_limits<double>::infinity();
  double drag = 0;  // 1/s, the quickest rate at which the scene's forces slow a particle. Only where that is a limit.
  bool may_be_redone = false;  // So it need not be finished once its error is too large.
  bool capped = false;         // Automatic substeps wanted more than their cap.
  bool stalled = false;        // A solve did not converge.
  bool gains_energy = false;   // Undamped springs grow under this integrator at any step.
  StepLimit limit = StepLimit::none;
  std::size_t source = 0;             // The body or emitter that sets that limit.
  std::optional<std::size_t> damped;  // A body whose motion the integrator has damped too much.
  std::optional<std::size_t> parted;  // A rigid body whose joint has come open.

  bool stable() const { return step <= stable_step; }
  void take_substeps(double wanted, const Solver& solver, int most = most_automatic_substeps);
};

// In 1/60 s: those that a position-based integrator would need, to add little softness to the elements' own.
double substeps_for_projection(const Model& model, const IntegratorType& integrator);
// And those that it would need for the dampers to have their strength.
double substeps_for_dampers(const Model& model);

// The substeps that the quickest spin of a rigid body calls for.
double substeps_for_spin(const Model& model, const State& state);
// And its quickest swing on a joint, whose ω² is given.
double substeps_for_swing(const Model& model, double rate);

class StepPlanner {
 public:
  // From what the state remembers of the last frame's error, and otherwise from the model.
  StepPlan plan(const Model& model, const State& state, Workers& workers);

 private:
  struct Spectrum;
  Spectrum spectrum(const Model& model, const State& state, const std::optional<LiquidRates>& liquid, Workers& workers);

  ExpressionCache expressions_;
  Surroundings surroundings_{expressions_};
  Field zero_, force_;
  BlockField blocks_;
  PlasticRest plastic_rest_;
};

}  // namespace wobble
