// How many substeps a frame of Newton's method should take, from the error of its motion.
//
// A step's error is about h² times the change of the acceleration. For a vibration, that over the step's travel is
// (ωh)².
#pragma once

#include "sim/newton/minimiser.h"
#include "sim/state/state.h"

namespace wobble {

// A vibration that is too quick to be seen, and too small, is followed with no more substeps than this. It is damped.
double substeps_for_sight(const Solver& solver);

class TruncationError {
 public:
  void begin_frame(const Model& model, const State& state, double h);
  // Before each step, from its guess.
  MotionScale scale_of(const Inertia& inertia, const Vectors& guess);

  // These take squares of lengths that are weighted by inertia. The first is that error.
  void add_step(double error);
  // Whether a loss is more than a step's tolerated error.
  bool matters(double loss) const;
  bool is_jolt(double change) const;
  // The bodies gave way by the first, and took up the second as strain, at the elements' weight. If that is over within
  // the shortest step that is taken for sight, it is left to the law of impact.
  void add_impact(double change, double stored, double weight);
  void add_bounce() { for_impacts_ = for_sight_; }

  // The substeps that these call for. The first is unknown while every step has had an impact.
  std::optional<double> for_motion() const { return for_motion_; }
  double for_impacts() const { return for_impacts_; }
  void end_frame(const Model& model, State& state) const;

 private:
  double h_ = 0;
  double substeps_ = 0, for_sight_ = 0;
  double angle_ = 0;       // rad, that a step may take of a vibration
  double extent_ = 0;      // m
  double resolution_ = 0;  // m, of the positions that contacts are found from
  double inertia_ = 0;
  double peak_ = 0;    // J, of the energy of motion lately
  double motion_ = 0;  // Twice that, and a little for bodies at rest.
  std::optional<double> for_motion_;
  double for_impacts_ = 0;
};

}  // namespace wobble
