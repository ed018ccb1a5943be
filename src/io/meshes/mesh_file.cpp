#include "io/meshes/mesh_file.h"

#include <fmt/core.h>

#include <algorithm>

#include "io/input_file.h"
#include "io/meshes/readers.h"
#include "scene/words.h"

namespace wobble {

namespace fs = std::filesystem;

bool is_mesh_file(const fs::path& path) {
  return std::ranges::count(mesh_extensions, lower_case(path.extension().string())) > 0;
}

SurfaceMesh parse_mesh(std::string bytes, const fs::path& path) {
  const std::string extension = lower_case(path.extension().string());
  const PolygonSoup soup = extension == ".obj"   ? read_obj(std::move(bytes), path.string())
                           : extension == ".stl" ? read_stl(std::move(bytes), path.string())
                                                 : read_gltf(bytes, path);
  if (!std::ranges::all_of(soup.vertices, [](const glm::dvec3& vertex) { return glm::length(vertex) < 1e16; })) {
    throw InputError(path.string(), "a vertex is not a finite number");
  }
  SurfaceMesh mesh = clean_mesh(soup);
  if (mesh.triangles.empty())
    throw InputError(path.string(), soup.sizes.empty() ? "it has no faces" : "none of its faces has any area");
  return mesh;
}

SurfaceMesh load_mesh(const fs::path& path) {
  if (!is_mesh_file(path))
    throw InputError(path.string(), "a mesh's name must end in " + list_choices(mesh_extensions));
  return parse_mesh(read_file(path, largest_mesh_file), path);
}

fs::path mesh_path(const Scene& scene, const std::string& text) {
  std::error_code ignored;
  fs::path literal = scene.file.parent_path() / text;
  if (fs::exists(literal, ignored)) return literal;
  // In double quotes TOML has read the \b of "models\ball.obj" as a backspace, and so on.
  constexpr std::string_view escapes = "\b\t\n\f\r";
  std::string slashed;
  for (const char letter : text) {
    const std::size_t escape = escapes.find(letter);
    slashed += letter == '\\' || escape != std::string_view::npos ? '/' : letter;
    if (escape != std::string_view::npos) slashed += "btnfr"[escape];
  }
  fs::path path = scene.file.parent_path();
  for (fs::path part : fs::path(slashed)) {
    for (fs::directory_iterator entry(path / ".", ignored);
         !fs::exists(path / part, ignored) && entry != fs::directory_iterator(); entry.increment(ignored)) {
      if (lower_case(entry->path().filename().string()) == lower_case(part.string())) part = entry->path().filename();
    }
    path /= part;
  }
  return path;
}

void attach_meshes(Scene& scene) {
  decltype(scene.meshes) wanted;
  for (const Section section : {Section::body, Section::collider}) {
    for (const Table& table : scene.all(section)) {
      if (!table.gives("mesh") || wanted.contains(table.text("mesh"))) continue;
      const std::string& text = table.text("mesh");
      try {
        const auto held = scene.meshes.find(text);
        wanted[text] = held != scene.meshes.end()
                           ? held->second
                           : std::make_shared<const SurfaceMesh>(load_mesh(mesh_path(scene, text)));
      } catch (const InputError& error) {
        table.fail("mesh", error.what());
      }
    }
  }
  scene.meshes = std::move(wanted);
}

Scene with_meshes(Scene scene) {
  attach_meshes(scene);
  return scene;
}

}  // namespace wobble
