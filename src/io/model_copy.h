// A file for a model that has none, because it came from a snapshot or from arrays.
#pragma once

#include "scene/meshes/surface_mesh.h"

namespace wobble {

inline constexpr std::string_view model_copy_extension = ".wobble-model";

struct ModelCopy {
  std::string extension;
  std::string bytes;

  bool operator==(const ModelCopy&) const = default;
};

// OBJ if the model is a bare shape. Otherwise a snapshot of nothing but the model, which keeps its looks and its rig.
ModelCopy copy_of(const std::shared_ptr<const SurfaceMesh>& mesh);
ModelCopy copy_of(const std::shared_ptr<const Texture>& texture);

// Throws InputError.
SurfaceMesh read_model_copy(const std::filesystem::path& path);

}  // namespace wobble
