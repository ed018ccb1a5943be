// What the probes keep of the last frame.
#pragma once

#include <algorithm>
#include <array>

#include "sim/model/probe.h"

namespace wobble {

// Means over the frame. A tension or a pressure stands in the force's x.
struct Load {
  Index probe = 0;
  Agent by;              // Only a free-body diagram tells them apart.
  glm::dvec3 force{0};   // N
  glm::dvec3 torque{0};  // N m
  glm::dvec4 place{0};   // Where it acts: the sum of (place, 1) times the size of each part.

  bool operator==(const Load&) const = default;
};

inline void add_load(std::vector<Load>& loads, const Load& more) {
  const auto known =
      std::ranges::find_if(loads, [&](const Load& load) { return load.probe == more.probe && load.by == more.by; });
  if (known == loads.end()) return loads.push_back(more);
  known->force += more.force;
  known->torque += more.torque;
  known->place += more.place;
}

struct ProbeState {
  bool measured = false;       // It has been through a frame.
  glm::dvec3 velocity{0};      // m/s, of its point, as a mean over that
  glm::dvec3 acceleration{0};  // m/s², likewise
  double angle = 0;            // rad, with its whole turns

  // Of a gate.
  std::int64_t passes = 0;
  std::array<double, 2> times{-1, -1};  // s, of the last pass each way. Negative if there has been none.
  double period = 0;                    // s since the pass before the last that went the same way, or 0
  double speed = 0;                     // m/s

  bool operator==(const ProbeState&) const = default;
};

}  // namespace wobble
