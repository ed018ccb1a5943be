// The materials of a glTF file.
#pragma once

#include "io/meshes/gltf_document.h"

namespace wobble {

struct GltfMaterial {
  SurfaceMaterial material;
  std::string uv_attribute = "TEXCOORD_0";  // That of its first texture.
  glm::dmat3 uv_transform{1};               // From that attribute to the soup's coordinates.
};

// With an index of -1, only the coordinates are of use.
GltfMaterial read_gltf_material(const GltfDocument& document, int index, TextureLoader& textures);

}  // namespace wobble
