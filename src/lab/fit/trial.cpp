#include "lab/fit/trial.h"

#include <fmt/format.h>

#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

// By the cubic through the four nearest frames. There are at least so many.
double between_frames(std::span<const double> values, double frame) {
  const auto first =
      static_cast<std::size_t>(std::clamp(std::floor(frame) - 1, 0.0, static_cast<double>(values.size() - 4)));
  const double t = frame - static_cast<double>(first);
  double sum = 0;
  for (int k = 0; k < 4; ++k) {
    double term = values[first + k];
    for (int other = 0; other < 4; ++other) term *= other == k ? 1 : (t - other) / (k - other);
    sum += term;
  }
  return sum;
}

}  // namespace

void Trial::begin() {
  for (const FreeKey& key : keys_) key.apply(scene_);
  run_ = start_of(scene_);
  simulator_ = std::make_unique<Simulator>(1);
  for (const MeasuredCurve& curve : curves_) channels_.push_back(channel_named(run_.model.probes(), curve.channel, ""));
  readings_.resize(curves_.size());
  record();
}

void Trial::record() {
  for (std::size_t k = 0; k < channels_.size(); ++k) {
    if (run_.state.frame > 0 || !reads_mean(run_.model.probes()[channels_[k].probe]))
      readings_[k].push_back(read_probe(run_.model, run_.state, channels_[k].probe).values[channels_[k].part]);
  }
}

void Trial::compare() {
  for (std::size_t k = 0; k < curves_.size(); ++k) {
    // The first mean over a frame belongs to the middle of that.
    const double first = reads_mean(run_.model.probes()[channels_[k].probe]) ? 0.5 : 0;
    std::vector<double>& misses = misses_.emplace_back();
    for (const glm::dvec2& point : curves_[k].points) {
      if (point.x > duration_) break;
      misses.push_back(between_frames(readings_[k], point.x * run_.model.solver.frame_rate - first) - point.y);
      if (std::isnan(misses.back()))
        throw InputError("", fmt::format("\"{}\" reads nothing at {:g} s", abridged(curves_[k].channel), point.x));
    }
  }
  finished_ = true;
}

void Trial::advance() try {
  constexpr int frames_at_once = 8;
  if (!simulator_) begin();
  for (int frame = 0; frame < frames_at_once && !finished_; ++frame) {
    const FrameReport report = simulator_->advance(run_.model, run_.state);
    if (report.divergence) throw Diverged(report.divergence->reason);
    substep_sum_ += report.plan.substeps;
    most_substeps_ = std::max(most_substeps_, report.plan.substeps);
    record();
    if (static_cast<double>(run_.state.frame) >= std::max(duration_ * run_.model.solver.frame_rate + 2, 4.0)) compare();
  }
} catch (const std::runtime_error& error) {
  failure_ = error.what();
  finished_ = true;
}

}  // namespace wobble
