// The small-step run that others are measured against.
#pragma once

#include "lab/frame.h"

namespace wobble {

// The scene under rk4 at a fraction of the stable step, and of the step that it takes itself. Where that would need
// too many substeps, under xpbd at a fraction of its automatic step.
Scene reference_scene(const Scene& scene, int most_substeps_in_use);

// The root mean square distance in m between the particles that both runs have. Empty if they share none.
std::optional<double> distance_between(const Frame& frame, const Frame& reference);

}  // namespace wobble
