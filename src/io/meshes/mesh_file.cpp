#include "io/meshes/mesh_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/input_file.h"
#include "io/meshes/readers.h"
#include "io/model_copy.h"
#include "io/texture.h"
#include "scene/words.h"

namespace wobble {

namespace fs = std::filesystem;

bool is_mesh_file(const fs::path& path) {
  return std::ranges::count(mesh_extensions, lower_case(path.extension().string())) > 0;
}

SurfaceMesh parse_mesh(std::string bytes, const fs::path& path) {
  const std::string extension = lower_case(path.extension().string());
  return mesh_from(extension == ".obj"   ? read_obj(std::move(bytes), path)
                   : extension == ".stl" ? read_stl(std::move(bytes), path.string())
                   : extension == ".ply" ? read_ply(std::move(bytes), path)
                                         : read_gltf(bytes, path),
                   path.string());
}

SurfaceMesh mesh_from(PolygonSoup soup, const std::string& label) {
  if (!std::ranges::all_of(soup.vertices, [](const glm::dvec3& vertex) { return glm::length(vertex) < 1e16; })) {
    throw InputError(label, "a vertex is not a finite number");
  }
  settle_attributes(soup);
  SurfaceMesh mesh = clean_mesh(std::move(soup));
  if (mesh.triangles.empty())
    throw InputError(label, mesh.soup->faces.empty() ? "it has no faces" : "none of its faces has any area");
  return mesh;
}

void refuse_unread_format(const fs::path& path) {
  constexpr std::array<std::array<std::string_view, 2>, 12> formats{{{".fbx", "an FBX"},
                                                                     {".dae", "a COLLADA"},
                                                                     {".off", "an OFF"},
                                                                     {".blend", "a Blender"},
                                                                     {".3ds", "a 3D Studio"},
                                                                     {".3mf", "a 3MF"},
                                                                     {".abc", "an Alembic"},
                                                                     {".usd", "a USD"},
                                                                     {".usda", "a USD"},
                                                                     {".usdc", "a USD"},
                                                                     {".usdz", "a USD"},
                                                                     {".step", "a STEP"}}};
  for (const auto& [extension, name] : formats) {
    if (lower_case(path.extension().string()) != extension) continue;
    throw InputError(
        path.string(),
        fmt::format("it is {} file, which Wobble does not read; export it as glTF (.glb), OBJ, PLY or STL", name));
  }
}

SurfaceMesh load_mesh(const fs::path& path) {
  refuse_unread_format(path);
  if (path.extension() == model_copy_extension) return read_model_copy(path);
  if (!is_mesh_file(path))
    throw InputError(path.string(), "a mesh's name must end in " + list_choices(mesh_extensions));
  return parse_mesh(read_file(path, largest_mesh_file), path);
}

void attach_file(Scene& scene, const NamedFile& file) {
  const bool is_mesh = file.kind == NamedFile::Kind::mesh;
  if (file.kind == NamedFile::Kind::scene ||
      (is_mesh ? scene.meshes.contains(file.text) : scene.textures.contains(file.text)))
    return;
  const fs::path path = file_path(scene, file.text);
  if (is_mesh) {
    scene.meshes.emplace(file.text, std::make_shared<const SurfaceMesh>(load_mesh(path)));
  } else {
    scene.textures.emplace(file.text, texture_from(read_file(path, largest_texture_file), path.string()));
  }
  scene.found_at[file.text] = fs::absolute(path);
}

void attach_meshes(Scene& scene) {
  std::set<std::string> named;
  for (const NamedFile& file : named_files(scene)) {
    named.insert(file.text);
    try {
      attach_file(scene, file);
    } catch (const InputError& error) {
      // That of a pane or of a lesson's step fails when its turn comes.
      if (file.is_in_use()) scene[file.key.table].fail(file.key.key, error.what());
    }
  }
  const auto unnamed = [&](const auto& entry) { return !named.contains(entry.first); };
  std::erase_if(scene.meshes, unnamed);
  std::erase_if(scene.textures, unnamed);
  std::erase_if(scene.found_at, unnamed);
}

std::vector<std::string> mesh_warnings(const Scene& scene) {
  std::vector<std::string> all;
  for (const auto& [name, mesh] : scene.meshes) {
    const std::vector<std::string>& own = mesh->soup->warnings;
    std::copy_n(own.begin(), std::min<std::size_t>(own.size(), 5), std::back_inserter(all));
  }
  return all;
}

Scene with_meshes(Scene scene) {
  attach_meshes(scene);
  return scene;
}

}  // namespace wobble
