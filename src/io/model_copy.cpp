#include "io/model_copy.h"

#include <fmt/format.h>

#include "io/input_file.h"
#include "io/snapshot.h"

namespace wobble {
namespace {

bool is_bare_shape(const PolygonSoup& soup) {
  return soup.colours.empty() && soup.uvs.empty() && soup.normals.empty() && soup.lines.empty() &&
         soup.materials.empty() && !soup.rig &&
         std::ranges::all_of(soup.faces, [](const PolygonSoup::Face& face) { return face.smoothing == no_index; });
}

std::string shape_as_obj(const PolygonSoup& soup) {
  std::string text;
  for (const glm::dvec3& v : soup.vertices) text += fmt::format("v {} {} {}\n", v.x, v.y, v.z);
  auto corner = soup.corners.begin();
  for (const PolygonSoup::Face& face : soup.faces) {
    text += 'f';
    for (Index k = 0; k < face.corners; ++k) text += fmt::format(" {}", corner++->vertex + 1);
    text += '\n';
  }
  return text;
}

}  // namespace

ModelCopy copy_of(const std::shared_ptr<const SurfaceMesh>& mesh) {
  if (mesh->from_file && is_bare_shape(*mesh->soup)) return {".obj", shape_as_obj(*mesh->soup)};
  Scene holder;
  holder.meshes["model"] = mesh;
  return {std::string(model_copy_extension), encode_snapshot(holder, State())};
}

ModelCopy copy_of(const std::shared_ptr<const Texture>& texture) {
  return {texture->is_png() ? ".png" : ".jpg", texture->bytes};
}

SurfaceMesh read_model_copy(const std::filesystem::path& path) {
  const Scene holder = decode_scene(read_file(path, largest_snapshot), path.string());
  if (holder.meshes.size() != 1) throw InputError(path.string(), "it does not hold one model");
  return *holder.meshes.begin()->second;
}

}  // namespace wobble
