// Models on disk. Everything here throws InputError.
#pragma once

#include "io/scene_paths.h"

namespace wobble {

inline constexpr std::array<std::string_view, 5> mesh_extensions{".obj", ".stl", ".ply", ".gltf", ".glb"};

bool is_mesh_file(const std::filesystem::path& path);

// If the name is that of a model in a format that is not read, says what to export instead.
void refuse_unread_format(const std::filesystem::path& path);

SurfaceMesh load_mesh(const std::filesystem::path& path);
// The path gives the format, the name for messages, and the folder of its buffers, materials and textures.
SurfaceMesh parse_mesh(std::string bytes, const std::filesystem::path& path);

// Checks and cleans it, as that of a file.
SurfaceMesh mesh_from(PolygonSoup soup, const std::string& label);

// Loads each mesh and texture that the scene names and does not hold yet, and lets go of the others.
void attach_meshes(Scene& scene);
Scene with_meshes(Scene scene);
void attach_file(Scene& scene, const NamedFile& file);

// What was left out of its meshes, and why. There are at most a few for each.
std::vector<std::string> mesh_warnings(const Scene& scene);

}  // namespace wobble
