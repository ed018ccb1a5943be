// One run of a fit, which is taken a few frames at a time.
#pragma once

#include "lab/fit/free_key.h"
#include "lab/fit/measurements.h"

namespace wobble {

class Trial {
 public:
  // It reads the curves' channels until `duration`, in s.
  Trial(Scene scene, std::vector<FreeKey> keys, std::span<const MeasuredCurve> curves, double duration)
      : scene_(std::move(scene)), keys_(std::move(keys)), curves_(curves), duration_(duration) {}

  void advance();
  bool finished() const { return finished_; }
  // Why it has no result, if it has none.
  const std::string& failure() const { return failure_; }

  // The reading minus the measurement, for each curve's points up to the duration.
  const std::vector<std::vector<double>>& misses() const { return misses_; }
  // Enough for nearly all of its frames.
  int substeps() const {
    return std::min(most_substeps_,
                    2 * static_cast<int>(substep_sum_ / std::max<std::int64_t>(run_.state.frame, 1)) + 1);
  }

 private:
  void begin();
  void record();
  void compare();

  Scene scene_;
  std::vector<FreeKey> keys_;
  std::span<const MeasuredCurve> curves_;
  double duration_;
  Start run_;
  std::unique_ptr<Simulator> simulator_;
  std::vector<ProbeChannel> channels_;
  std::vector<std::vector<double>> readings_, misses_;  // By curve.
  std::int64_t substep_sum_ = 0;
  int most_substeps_ = 1;
  std::string failure_;
  bool finished_ = false;
};

}  // namespace wobble
