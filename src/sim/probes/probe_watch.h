// What the probes can tell only from both ends of a frame.
#pragma once

#include "sim/probes/geometry.h"

namespace wobble {

class ProbeWatch {
 public:
  // Before the frame.
  ProbeWatch(const Model& model, const State& state);
  // After it.
  void finish(const Model& model, State& state) const;

 private:
  std::vector<std::optional<PointMotion>> starts_;  // By probe.
};

}  // namespace wobble
