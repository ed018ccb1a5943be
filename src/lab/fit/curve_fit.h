// Finds the values of some keys with which the probes read what was measured, by least squares.
//
// A swing that is out of step by half a period fits no better than any other. So it fits the first moments first, and
// then more and more of the data.
#pragma once

#include "lab/fit/least_squares.h"
#include "lab/fit/trial.h"
#include "wobble/fitted_key.h"

namespace wobble {

inline constexpr std::size_t most_fitted_keys = 12;
inline constexpr double most_fitted_frames = 1e6;

class CurveFit {
 public:
  // Throws InputError.
  CurveFit(const Scene& scene, std::vector<MeasuredCurve> curves, std::span<const std::string> paths, int threads);

  // Does a little of the work, and returns whether there is more. Throws InputError if the scene as given cannot be
  // run.
  bool step();
  double share_done() const;

  // The best so far. Their errors are known at the end.
  std::vector<FittedKey> keys() const;
  void apply(Scene& scene) const;
  // At the end: for each curve, the root mean square by which the best run misses it.
  const std::vector<double>& misses() const { return misses_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Stage {
    double duration;  // s
    bool weighs_by_miss = false;
  };

  std::vector<FreeKey> keys_at(const LeastSquares::Numbers& point) const;
  void begin_stage();
  void begin_search(const Trial& pilot);
  LeastSquares::Numbers residuals_of(const Trial& trial, const LeastSquares::Numbers& point) const;
  void ask();
  void conclude();

  Scene scene_;
  Scene searched_;  // The same, with the substeps of this stage.
  std::vector<MeasuredCurve> curves_;
  std::vector<FreeKey> keys_;  // As this stage began.
  std::vector<Stage> stages_;
  std::size_t stage_ = 0;
  std::vector<double> spreads_, weights_, misses_, errors_;
  double restraint_ = 0;
  std::unique_ptr<LeastSquares> search_;  // Null during the first run of a stage.
  std::vector<LeastSquares::Numbers> points_;
  std::vector<Trial> trials_;  // One for each of those.
  std::vector<std::string> warnings_;
  Workers workers_;
};

}  // namespace wobble
