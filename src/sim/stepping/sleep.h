// An island that has come to rest is not stepped until something disturbs it.
#pragma once

#include "sim/stepping/island.h"

namespace wobble {

// Whether something in its own model changes with time, or the user is at it. Moving colliders do not count.
bool is_driven(const Model& model, const State& state);

class SleepWatch {
 public:
  // For an island that has been refreshed from `whole`.
  bool stays_asleep(const Island& island, const Topology& topology, const State& whole);

  // Round a frame of an island that is awake.
  void begin_frame(const Model& model, const State& state);
  void end_frame(const Model& model, State& state);

  // It was slow enough at the frame's start to be coming to rest.
  bool is_settling() const { return settling_; }

 private:
  bool collider_approaches(const Model& model, double time, const Box& box);

  ExpressionCache expressions_;
  bool settling_ = false;
  Field start_;                   // The positions, if it is.
  std::vector<float> sizes_;      // m, by source
  std::vector<glm::dvec4> sums_;  // by source: of the positions, and their count
};

}  // namespace wobble
