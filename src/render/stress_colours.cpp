#include "render/stress_colours.h"

#include "render/looks.h"

namespace wobble {

glm::vec3 stress_colour(StressKind kind, float share) {
  if (kind != StressKind::tension) return heat_colour(share);
  const glm::vec3 strongest = share < 0 ? glm::vec3(0.05F, 0.3F, 0.95F) : glm::vec3(0.95F, 0.12F, 0.08F);
  return glm::mix(glm::vec3(0.8F), strongest, std::sqrt(std::min(std::abs(share), 1.0F)));
}

// A peak fades slowly, so that the legend does not change with each swing. Going back in time forgets it.
void StressColours::widen_for(const Frame& frame, const Stresses& stresses) {
  constexpr double memory = 3;  // s
  const double elapsed = frame.state.time - std::exchange(time_, frame.state.time);
  for (std::size_t kind = 0; kind < peaks_.size(); ++kind) {
    const auto is_of_kind = [&](const BodyShape& body) {
      return stress_kind_of(body) == static_cast<StressKind>(kind);
    };
    const bool keeps = elapsed >= 0 && std::ranges::any_of(frame.model().topology->bodies, is_of_kind);
    peaks_[kind] =
        std::max(keeps ? peaks_[kind] * static_cast<float>(std::exp(-elapsed / memory)) : 0, stresses.largest[kind]);
    ranges_[kind] = peaks_[kind] > 1e-9F ? std::pow(10.0F, std::floor(std::log10(peaks_[kind]))) : 0;
    for (const float factor : {2.0F, 2.5F, 2.0F}) ranges_[kind] *= ranges_[kind] < peaks_[kind] ? factor : 1;
  }
}

glm::vec3 StressColours::colour_of(StressKind kind, float value) const {
  const float range = ranges_[static_cast<std::size_t>(kind)];
  return stress_colour(kind, range > 0 ? value / range : 0);
}

std::vector<glm::vec3> StressColours::of_particles(const Frame& frame, const Stresses& stresses) const {
  std::vector<glm::vec3> colours;
  for (std::size_t i = 0; i < stresses.particles.size(); ++i) {
    const BodyShape& body = frame.model().topology->bodies[frame.state.particles.source[i]];
    colours.push_back(
        colour_of(stress_kind_of(body).value_or(StressKind::tension), body.is_loose() ? 0 : stresses.particles[i]));
  }
  return colours;
}

std::vector<std::vector<glm::vec3>> StressColours::of_springs(const Stresses& stresses) const {
  std::vector<std::vector<glm::vec3>> colours(stresses.springs.size());
  for (std::size_t body = 0; body < colours.size(); ++body) {
    for (const float tension : stresses.springs[body]) colours[body].push_back(colour_of(StressKind::tension, tension));
  }
  return colours;
}

}  // namespace wobble
