// Refuses a scene that is too large as a whole, from its keys alone and so before anything is allocated.
#pragma once

#include "scene/scene.h"

namespace wobble {

inline constexpr std::size_t most_terrain_points = 8'000'000;

struct SceneSize {
  double particles = 0;  // But for the cages of mesh jellies, which are counted as they are built.
  double triangles = 0;  // of meshes, each time that one is used
  double terrain_points = 0;
};

// Throws InputError, naming the key that passes a limit.
SceneSize checked_size(const Scene& scene);

}  // namespace wobble
