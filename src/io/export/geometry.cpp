#include "io/export/geometry.h"

#include <fmt/format.h>

namespace wobble {
namespace {

void fill_body(const BodyShape& shape, const Field& position, Part& part) {
  const auto first = static_cast<Index>(shape.particles.begin);
  const auto at = [&](Index k) { return xyz(position[first + k]); };
  if (shape.embedded_mesh) {
    for (const EmbeddedMesh::Vertex& vertex : shape.embedded_mesh->vertices)
      part.vertices.push_back(EmbeddedMesh::place(vertex, at));
    part.triangles = shape.embedded_mesh->triangles;
    return;
  }
  std::vector<bool> shown(shape.particles.size(), !shape.is_solid());
  for (const Triangle& triangle : shape.triangles) {
    for (const Index corner : triangle) shown[corner - first] = true;
  }
  std::vector<Index> number(shown.size());
  for (Index k = 0; k < shown.size(); ++k) {
    number[k] = static_cast<Index>(part.vertices.size());
    if (shown[k]) part.vertices.push_back(at(k));
  }
  for (const auto& [a, b, c] : shape.triangles)
    part.triangles.push_back({number[a - first], number[b - first], number[c - first]});
  for (const auto& [a, b] : shape.segments) part.lines.push_back({a - first, b - first});
}

// A name must not end its line, start a comment or run on to the next.
std::string obj_name(std::string name) {
  std::ranges::replace_if(
      name, [](char letter) { return static_cast<unsigned char>(letter) <= ' ' || letter == '#' || letter == '\\'; },
      '_');
  return name;
}

}  // namespace

std::vector<Part> parts_of(const Model& model, const State& state) {
  std::vector<Part> parts;
  parts.reserve(model.sources.size());
  for (const SourceTraits& source : model.sources) parts.push_back({source.name});
  for (std::size_t body = 0; body < model.bodies.size(); ++body)
    fill_body(model.topology->bodies[body], state.particles.position, parts[body]);
  for (std::size_t i = state.first_emitted(); i < state.particles.count; ++i) {
    parts[state.particles.source[i]].vertices.push_back(xyz(state.particles.position[i]));
  }
  return parts;
}

std::string as_obj(std::span<const Part> parts, bool as_one_object) {
  std::string text = as_one_object ? "o wobble\n" : "";
  const auto out = std::back_inserter(text);
  std::size_t first = 1;
  for (const Part& part : parts) {
    if (!as_one_object && !part.vertices.empty()) fmt::format_to(out, "o {}\n", obj_name(part.name));
    for (const glm::vec3& vertex : part.vertices) fmt::format_to(out, "v {} {} {}\n", vertex.x, vertex.y, vertex.z);
    for (const auto& [a, b, c] : part.triangles) fmt::format_to(out, "f {} {} {}\n", first + a, first + b, first + c);
    for (const auto& [a, b] : part.lines) fmt::format_to(out, "l {} {}\n", first + a, first + b);
    for (std::size_t k = 0; part.triangles.empty() && part.lines.empty() && k < part.vertices.size(); ++k)
      fmt::format_to(out, "p {}\n", first + k);
    first += part.vertices.size();
  }
  return text;
}

}  // namespace wobble
