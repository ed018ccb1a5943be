// The mean of several frames' profiles, and its words.
#pragma once

#include <map>
#include <string_view>

#include "sim/stepping/frame_report.h"

namespace wobble {

struct StageWords {
  std::string_view name;
  std::string_view meaning;
};

// In the order of FrameStage.
inline constexpr std::array<StageWords, stage_count> stage_words{
    {{"Integration", "Forces, elements and the integrator's own steps."},
     {"Finding contacts", "The search for what touches what."},
     {"Solving contacts", "Pushing apart, friction, impacts and joints."},
     {"Crossing checks", "Making sure that nothing passes through anything."},
     {"Liquid", "Neighbours, pressure, viscosity and surface tension."},
     {"Step control", "Measuring the error, choosing the substeps, and copying the island."},
     {"Other", "Finding the islands, removing dead particles, and tearing."}}};

class MeanProfile {
 public:
  // Over the frames that were added. In those it was no part of, an island counts as taking no time.
  struct Island {
    std::string name;
    std::size_t particles = 0;
    double substeps = 0;  // in a frame of which it was part
    StageTimes times{};
    double total = 0;  // s
  };

  void add(const Model& model, const FrameProfile& profile);

  int frames() const { return frames_; }
  StageTimes stages() const;
  std::vector<Island> islands() const;  // The costliest first.

 private:
  struct Sum {
    Island island;
    int frames = 0;
  };

  int frames_ = 0;
  StageTimes stages_{};
  std::map<std::pair<Source, std::size_t>, Sum> sums_;  // By first source and number of sources.
};

}  // namespace wobble
