// The frequencies in a curve.
#pragma once

#include <glm/vec2.hpp>
#include <span>
#include <vector>

namespace wobble {

// For points at even steps in x: the amplitude at each frequency, about the mean and under a Hann window. It ends a
// little beyond the last frequency that has a hundredth of the peak.
std::vector<glm::dvec2> spectrum_of(std::span<const glm::dvec2> points);

}  // namespace wobble
