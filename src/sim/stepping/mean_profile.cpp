#include "sim/stepping/mean_profile.h"

#include <fmt/format.h>

#include <numeric>

namespace wobble {
namespace {

void add_times(const StageTimes& times, StageTimes& sum) {
  std::ranges::transform(times, sum, sum.begin(), std::plus());
}

StageTimes divided(StageTimes times, int frames) {
  for (double& time : times) time /= std::max(frames, 1);
  return times;
}

}  // namespace

void MeanProfile::add(const Model& model, const FrameProfile& profile) {
  ++frames_;
  add_times(profile.shared, stages_);
  for (const IslandProfile& own : profile.islands) {
    auto& [island, frames] = sums_[{own.first, own.sources}];
    if (frames++ == 0) {
      const std::string& name = model.sources[own.first].name;
      island.name = own.sources > 1 ? fmt::format("{} and {} more", name, own.sources - 1) : name;
    }
    island.particles = own.particles;
    island.substeps += own.substeps;
    add_times(own.times, island.times);
    add_times(own.times, stages_);
  }
}

StageTimes MeanProfile::stages() const { return divided(stages_, frames_); }

std::vector<MeanProfile::Island> MeanProfile::islands() const {
  std::vector<Island> list;
  for (const auto& [key, sum] : sums_) {
    Island& island = list.emplace_back(sum.island);
    island.substeps /= sum.frames;
    island.times = divided(island.times, frames_);
    island.total = std::accumulate(island.times.begin(), island.times.end(), 0.0);
  }
  std::ranges::stable_sort(list, std::greater(), &Island::total);
  return list;
}

}  // namespace wobble
