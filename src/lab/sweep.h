// Runs every combination of some variations, and sums each run up.
#pragma once

#include <functional>

#include "lab/curve_summary.h"
#include "lab/frame.h"
#include "lab/variation.h"

namespace wobble {

inline constexpr std::size_t most_combinations = 10'000;

struct SweptReading {
  double last;                          // Not a number if it read nothing.
  std::optional<CurveSummary> summary;  // Of the second half of the run, when the start has had time to die away.
};

struct SweepRow {
  std::vector<Value> values;  // One for each variation.
  std::int64_t frames = 0;    // Those that it completed.
  bool diverged = false;
  double substeps = 0;                 // a frame, on average
  double step_ms = 0;                  // a frame, on average
  double mean_strain = 0;              // in the worst frame
  double max_strain = 0;               // in the worst frame
  double energy_drift = 0;             // J, from the first frame to the last
  std::optional<double> error;         // m, at the last frame, from a reference run that has converged
  std::vector<SweptReading> readings;  // One for each of the options' channels.
};

struct SweepOptions {
  std::int64_t frames = 0;
  int threads = 0;
  bool with_reference = true;
  // Called from any thread, one at a time, with the share that is done. It may throw to stop the sweep.
  std::function<void(double)> progress;
  std::vector<std::string> channels;  // Of the probes.
};

// The last variation changes fastest. Throws InputError, before running any, if a combination is not a valid scene.
std::vector<SweepRow> run_sweep(const Scene& scene, std::span<const Variation> variations, const SweepOptions& options);

}  // namespace wobble
