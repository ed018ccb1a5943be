#include "io/meshes/mesh_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "io/input_file.h"
#include "scene/words.h"

namespace wobble {

namespace fs = std::filesystem;

bool is_mesh_file(const fs::path& path) {
  return std::ranges::count(mesh_extensions, lower_case(path.extension().string())) > 0;
}

std::string_view take_word(std::string_view& text) {
  const auto blank = [](char letter) { return letter == ' ' || letter == '\t'; };
  const auto* const begin = std::ranges::find_if_not(text, blank);
  const std::string_view word(begin, std::find_if(begin, text.end(), blank));
  text = {word.end(), text.end()};
  return word;
}

double coordinate_from(std::string_view word, const std::string& label, std::size_t line) {
  double value = 0;
  const char* end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value);
  if (error == std::errc() && stop == end && std::abs(value) < 1e15) return value;
  const std::string origin = fmt::format("{}:{}", label, line);
  if (word.empty()) throw InputError(origin, "a vertex needs three numbers");
  throw InputError(origin,
                   fmt::format("\"{}\" is not a coordinate{}", abridged(word),
                               word.find(',') != std::string_view::npos ? "; decimals are written with a point" : ""));
}

void refuse_mesh_size(const std::string& label) {
  throw InputError(label, fmt::format("the mesh passes the limit of {} triangles", most_triangles));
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
  std::string slashed = text;
  std::ranges::replace(slashed, '\\', '/');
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

}  // namespace wobble
