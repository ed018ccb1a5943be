// What a simulator says of a frame that it has taken.
#pragma once

#include "sim/core/stages.h"
#include "sim/integrators/solve_report.h"
#include "sim/stepping/divergence.h"

namespace wobble {

struct IslandProfile {
  Source first = 0;  // The lowest of its bodies and emitters.
  std::size_t sources = 0;
  std::size_t particles = 0;
  int substeps = 0;  // In all attempts together. It is 0 if the island sleeps.
  StageTimes times{};
};

// Islands may run side by side, so the times can add up to more than the frame took.
struct FrameProfile {
  std::vector<IslandProfile> islands;
  StageTimes shared{};  // Finding the islands, copying them back, deaths and tearing.
};

struct FrameReport {
  StepPlan plan;  // With islands, of the one that is least to be trusted, but with the most substeps that any took.
  SolveReport solve;
  std::optional<Divergence> divergence;  // If so, the state is spoilt.
  std::size_t islands = 0;
  std::size_t sleeping = 0;
  bool at_rest = false;                         // Nothing will move again until the user acts.
  std::shared_ptr<const FrameProfile> profile;  // If one was asked for.
};

// The forces on each particle, in N.
struct Examination {
  Field applied;  // gravity, the elements and the scene's forces
  Field contact;
};

}  // namespace wobble
