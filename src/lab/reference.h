// The small-step runs that others are measured against.
#pragma once

#include <array>

#include "lab/frame.h"

namespace wobble {

// The scene under rk4 at a fraction of the stable step, and of the step that it takes itself. Where that would need
// too many substeps, under xpbd_bdf2. The second has half the substeps, and shows whether the first has converged.
std::array<Scene, 2> reference_scenes(const Scene& scene, int most_substeps_in_use);

// The root mean square distance in m between the particles that both runs have. Empty if they share none.
std::optional<double> distance_between(const Frame& frame, const Frame& reference);

// That distance from `fine`, unless `fine` and `coarse` disagree too much for it to mean anything.
std::optional<double> error_against(const Frame& frame, const Frame& fine, const Frame& coarse);

}  // namespace wobble
