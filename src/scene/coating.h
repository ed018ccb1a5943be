// Which colours and textures a body or a collider wears, in pictures and in exports alike.
#pragma once

#include "scene/scene.h"

namespace wobble {

struct Coating {
  std::vector<SurfaceMaterial> materials;  // The mesh's own, and last the one for faces that have none.
  bool from_file = false;                  // The colours of the mesh's vertices count too.

  const SurfaceMaterial& of(Index material) const {
    return materials[std::min<std::size_t>(material, materials.size() - 1)];
  }
  bool is_plain() const { return !from_file && !materials.back().maps[0].texture; }
};

// A mesh keeps its file's looks unless the table gives a colour, a pattern or a texture. `fallback` is in sRGB.
Coating coating_of(const Scene& scene, const Table& table, const glm::vec3& fallback);

// Of a grid's particle, from its place across the cloth.
inline glm::vec2 grid_uv(const glm::vec2& place) { return {place.x, 1 - place.y}; }

}  // namespace wobble
