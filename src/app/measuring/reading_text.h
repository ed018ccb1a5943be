// Readings as the window writes them.
#pragma once

#include <string>

#include "scene/scene.h"
#include "sim/probes/readings.h"

namespace wobble {

// To a fixed number of decimals that suits `size`, so that a live reading does not jitter, and rounding shows as 0.
std::string reading_text(double value, double size, std::string_view unit = {});

// What exerts a force in a free-body diagram.
std::string title_of(Agent agent, const Scene& scene);

}  // namespace wobble
