// Tension and stress as colours.
#pragma once

#include "lab/frame.h"
#include "sim/probes/stress.h"

namespace wobble {

// For a share of the range. A tension goes from blue at -1 through grey to red, and a stress begins at 0.
glm::vec3 stress_colour(StressKind kind, float share);

class StressColours {
 public:
  // Call it for each pane before any is coloured, so that they share their ranges.
  void widen_for(const Frame& frame, const Stresses& stresses);
  // By kind, in round numbers. Zero where the scene has none.
  const std::array<float, 3>& ranges() const { return ranges_; }

  std::vector<glm::vec3> of_particles(const Frame& frame, const Stresses& stresses) const;
  std::vector<std::vector<glm::vec3>> of_springs(const Stresses& stresses) const;

 private:
  glm::vec3 colour_of(StressKind kind, float value) const;

  std::array<float, 3> peaks_{}, ranges_{};
  double time_ = 0;  // s
};

}  // namespace wobble
