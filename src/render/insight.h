// Ways to see inside a simulation.
#pragma once

#include "render/looks.h"

namespace wobble {

struct InsightOptions {
  std::array<bool, 3> slots{};  // stretch, shear and bend elements
  bool strain = false;
  float strain_range = 0.05F;  // The strain that is drawn reddest.
  bool stress = false;
  bool velocities = false;
  bool forces = false;
  bool contacts = false;
  bool crossings = false;
  LiquidView liquid = LiquidView::surface;

  bool operator==(const InsightOptions&) const = default;
};

inline constexpr std::array<glm::vec3, 3> slot_colours{{{0.1F, 0.13F, 0.2F}, {0.1F, 0.45F, 0.9F}, {0.1F, 0.65F, 0.3F}}};
inline constexpr glm::vec3 velocity_colour{0.1F, 0.55F, 0.85F};
inline constexpr glm::vec3 force_colour{0.62F, 0.25F, 0.85F};
inline constexpr glm::vec3 contact_colour{1, 0.75F, 0.1F};
inline constexpr glm::vec3 crossing_colour{1, 0.05F, 0.5F};
inline constexpr float velocity_arrow_time = 0.1F;  // s: an arrow reaches to where the particle would be by then.

// For each particle of the bodies, the largest strain among its stretch edges.
std::vector<float> particle_strains(const Frame& frame);

class Insight {
 public:
  // Adds lines and marks. `extent` is the scene's radius.
  void draw(const SharedFrame& frame, const InsightOptions& options, float extent, const glm::vec3& toward_eye,
            Drawing& drawing);

  const Examination& forces_in(const SharedFrame& frame);

 private:
  Simulator simulator_{1};
  SharedFrame examined_;
  Examination forces_;
};

}  // namespace wobble
