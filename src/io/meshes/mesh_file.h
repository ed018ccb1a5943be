// Models on disk. Everything here throws InputError.
#pragma once

#include "scene/scene.h"

namespace wobble {

inline constexpr std::array<std::string_view, 4> mesh_extensions{".obj", ".stl", ".gltf", ".glb"};

bool is_mesh_file(const std::filesystem::path& path);

SurfaceMesh load_mesh(const std::filesystem::path& path);
// The path gives the format, the name for messages, and the folder of a glTF's buffers.
SurfaceMesh parse_mesh(std::string bytes, const std::filesystem::path& path);

// Loads each mesh that the scene names and does not hold yet, and lets go of the others.
void attach_meshes(Scene& scene);
Scene with_meshes(Scene scene);

// Where a scene's `mesh` key points. Backslashes count as slashes, and letter case is ignored if it has to be.
std::filesystem::path mesh_path(const Scene& scene, const std::string& text);

}  // namespace wobble
