// How many substeps a frame takes, and whether they are short enough.
#pragma once

#include <limits>

#include "sim/forces/surroundings.h"
#include "sim/state/state.h"

namespace wobble {

inline constexpr int fewest_automatic_substeps = 8;  // at 60 frames a second
inline constexpr int most_automatic_substeps = 1000;

struct StepPlan {
  int substeps = 1;
  double step = 0;  // s
  // s: the longest step at which no vibration grows by 1% a second. An estimate, on the safe side.
  double stable_step = std::numeric_limits<double>::infinity();
  bool capped = false;        // Automatic substeps wanted more than their cap.
  bool gains_energy = false;  // Undamped springs grow under this integrator at any step.

  bool stable() const { return step <= stable_step; }
};

class StepPlanner {
 public:
  explicit StepPlanner(Surroundings& surroundings) : surroundings_(surroundings) {}
  StepPlan plan(const Model& model, const State& state);

 private:
  struct Spectrum;
  Spectrum spectrum(const Model& model, const State& state);

  Surroundings& surroundings_;
  Field zero_, force_;
  BlockField blocks_;
};

// A sentence for the user when the plan cannot be trusted; otherwise empty.
std::string warning_for(const Model& model, const StepPlan& plan);

}  // namespace wobble
