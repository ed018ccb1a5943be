#include "io/export/obj_text.h"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "io/archive.h"
#include "io/signature.h"
#include "scene/words.h"

namespace wobble {
namespace {

bool needs_library(const BodyGeometry& body) {
  return body.coating.materials.size() > 1 || body.coating.materials[0].maps[0].texture;
}

}  // namespace

std::string obj_name(std::string_view name) {
  std::string tidy(name);
  std::ranges::replace_if(
      tidy, [](char letter) { return static_cast<unsigned char>(letter) <= ' ' || letter == '#' || letter == '\\'; },
      '_');
  return tidy;
}

std::vector<std::string> distinct_names(const Model& model, std::string (*tidy)(std::string_view)) {
  std::vector<std::string> names(model.sources.size());
  std::set<std::string> taken;
  for (const bool first_claims : {true, false}) {
    for (std::size_t source = 0; source < names.size(); ++source) {
      const std::string wanted = tidy(model.sources[source].name);
      if (!names[source].empty()) continue;
      if (first_claims && (wanted != model.sources[source].name || taken.contains(lower_case(wanted)))) continue;
      names[source] = wanted;
      for (int number = 2; !taken.insert(lower_case(names[source])).second; ++number)
        names[source] = fmt::format("{}_{}", wanted, number);
    }
  }
  return names;
}

std::string plain_name(std::string_view name) {
  std::string plain(name);
  std::ranges::replace_if(
      plain,
      [](char letter) {
        return static_cast<unsigned char>(letter) <= ' ' ||
               std::string_view("#\\/:*?\"<>|").find(letter) != std::string_view::npos;
      },
      '_');
  return plain;
}

MaterialLibrary::MaterialLibrary(std::string_view stem, std::span<const BodyGeometry> bodies)
    : file_name_(plain_name(stem) + ".mtl") {
  if (std::ranges::none_of(bodies, needs_library)) return;
  std::string text;
  std::map<std::string, const SurfaceMaterial*> written;
  std::map<const Texture*, std::string> pictures;
  for (const BodyGeometry& body : bodies) {
    std::vector<std::string>& names = names_.emplace_back();
    for (const SurfaceMaterial& material : body.coating.materials) {
      std::string& name = names.emplace_back(obj_name(material.name));
      for (int number = 2; written.contains(name) && *written[name] != material; ++number)
        name = fmt::format("{}_{}", obj_name(material.name), number);
      if (!written.emplace(name, &material).second) continue;
      text += fmt::format("\nnewmtl {}\nKd {} {} {}\n", name, material.colour.r, material.colour.g, material.colour.b);
      const Texture* texture = material.maps[0].texture.get();
      if (texture == nullptr) continue;
      const auto [picture, fresh] = pictures.try_emplace(texture);
      if (fresh)
        picture->second =
            fmt::format("{}.{:016x}.{}", plain_name(stem), checksum(texture->bytes), texture->is_png() ? "png" : "jpg");
      if (fresh) files_[picture->second] = texture->bytes;
      text += fmt::format("map_Kd {}{}\n",
                          material.maps[0].wrap == std::array{Wrap::clamp, Wrap::clamp} ? "-clamp on " : "",
                          picture->second);
    }
  }
  files_[file_name_] = signed_contents(text);
}

ObjText::ObjText(const MaterialLibrary& library) : library_(library) {
  if (!library.files().empty()) text_ += fmt::format("mtllib {}\n", library.file_name());
}

void ObjText::begin_object(std::string_view name) {
  keep_loose_vertices();
  object_ = fmt::format("o {}\n", name);
}

std::string ObjText::finish() {
  keep_loose_vertices();
  return std::move(text_);
}

// Of a file that has faces or lines, Blender keeps only the vertices that those use. A line of no length is such a use.
void ObjText::keep_loose_vertices() {
  for (std::size_t k = 0; k < joined_.size(); ++k) {
    if (!joined_[k]) fmt::format_to(std::back_inserter(text_), "l {0} {0}\n", vertices_ - joined_.size() + k);
  }
  joined_.clear();
}

void ObjText::add_vertices(std::span<const glm::vec3> points, std::span<const glm::vec3> colours) {
  const auto out = std::back_inserter(text_);
  if (!points.empty()) text_ += std::exchange(object_, "");
  for (std::size_t k = 0; k < points.size(); ++k) {
    fmt::format_to(out, "v {} {} {}", points[k].x, points[k].y, points[k].z);
    if (!colours.empty()) fmt::format_to(out, " {} {} {}", colours[k].r, colours[k].g, colours[k].b);
    text_ += '\n';
  }
}

void ObjText::add_faces(std::size_t body, const PolygonSoup& polygons) {
  const auto out = std::back_inserter(text_);
  std::optional<Index> material;
  std::span corners(polygons.corners);
  for (const PolygonSoup::Face& face : polygons.faces) {
    if (std::exchange(material, face.material) != face.material && !library_.files().empty())
      fmt::format_to(out, "usemtl {}\n", library_.name_of(body, face.material));
    const std::span own = corners.first(face.corners);
    corners = corners.subspan(face.corners);
    const bool with_uvs = std::ranges::count(own, no_index, &PolygonSoup::Corner::uv) == 0;
    const bool with_normals = std::ranges::count(own, no_index, &PolygonSoup::Corner::normal) == 0;
    text_ += 'f';
    for (const auto& [vertex, uv, normal] : own) {
      fmt::format_to(out, " {}{}", vertices_ + vertex, with_uvs || with_normals ? "/" : "");
      if (with_uvs) fmt::format_to(out, "{}", uvs_ + uv);
      if (with_normals) fmt::format_to(out, "/{}", normals_ + normal);
    }
    text_ += '\n';
  }
}

void ObjText::add(std::size_t body, const BodyGeometry& geometry, std::span<const glm::vec3> points) {
  if (geometry.shape().is_loose()) return add_points(points);
  const PolygonSoup polygons = geometry.polygons();
  const auto out = std::back_inserter(text_);
  add_vertices(points, polygons.colours);
  for (const glm::vec2& uv : polygons.uvs) fmt::format_to(out, "vt {} {}\n", uv.x, uv.y);
  std::vector<glm::vec3> normals;
  if (geometry.shape().render_mesh) geometry.mesh().find_normals(points, normals);
  for (const glm::vec3& normal : normals)
    fmt::format_to(out, "vn {:.4f} {:.4f} {:.4f}\n", normal.x, normal.y, normal.z);
  add_faces(body, polygons);
  const std::size_t first = joined_.size();
  joined_.resize(first + points.size());
  for (const PolygonSoup::Corner& corner : polygons.corners) joined_[first + corner.vertex] = true;
  for (const auto& [a, b] : polygons.lines.empty() ? geometry.lines() : polygons.lines) {
    fmt::format_to(out, "l {} {}\n", vertices_ + a, vertices_ + b);
    joined_[first + a] = joined_[first + b] = true;
  }
  vertices_ += points.size();
  uvs_ += polygons.uvs.size();
  normals_ += normals.size();
}

void ObjText::add_mesh(const Mesh& mesh, std::string_view material) {
  if (mesh.triangles.empty()) return;
  const auto out = std::back_inserter(text_);
  text_ += std::exchange(object_, "");
  joined_.resize(joined_.size() + mesh.vertices.size(), true);
  if (!library_.files().empty()) fmt::format_to(out, "usemtl {}\n", material);
  for (const MeshVertex& vertex : mesh.vertices) {
    fmt::format_to(out, "v {} {} {}\nvn {:.4f} {:.4f} {:.4f}\n", vertex.position.x, vertex.position.y,
                   vertex.position.z, vertex.normal.x, vertex.normal.y, vertex.normal.z);
  }
  for (const Triangle& triangle : mesh.triangles) {
    text_ += 'f';
    for (const Index corner : triangle) fmt::format_to(out, " {}//{}", vertices_ + corner, normals_ + corner);
    text_ += '\n';
  }
  vertices_ += mesh.vertices.size();
  normals_ += mesh.vertices.size();
}

void ObjText::add_points(std::span<const glm::vec3> points) {
  add_vertices(points, {});
  joined_.resize(joined_.size() + points.size());
  for (std::size_t k = 0; k < points.size(); ++k) fmt::format_to(std::back_inserter(text_), "p {}\n", vertices_++);
}

}  // namespace wobble
