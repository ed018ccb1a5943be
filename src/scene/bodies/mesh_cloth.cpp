#include <fmt/core.h>

#include <algorithm>

#include "scene/bodies/bending.h"
#include "scene/bodies/membrane.h"

namespace wobble {
namespace {

using Edge = std::array<Index, 2>;

Edge edge_of(Index a, Index b) { return {std::min(a, b), std::max(a, b)}; }

// Greedy colouring needs the fewest colours, and leaves the least error, on springs that come in a sweep across the
// body.
std::vector<Element> springs_on(const Blueprint& body, std::vector<Edge> edges) {
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  const auto place = [&](const Edge& edge) {
    const glm::vec3 along = glm::abs(body.rest[edge[0]] - body.rest[edge[1]]);
    const glm::vec3 middle = body.rest[edge[0]] + body.rest[edge[1]];
    return std::tuple(std::max_element(&along.x, &along.x + 3) - &along.x, middle.z, middle.y, middle.x);
  };
  std::ranges::stable_sort(edges, {}, place);
  std::vector<Element> springs;
  springs.reserve(edges.size());
  for (const auto& [a, b] : edges) springs.push_back(body.spring(a, b));
  return springs;
}

void paint(Blueprint& body, const SurfaceMesh& mesh) {
  const auto [low, high] = mesh.bounds();
  const glm::dvec3 size = glm::max(high - low, 1e-12);
  const int second = size.y > size.z ? 1 : 2;
  for (const glm::dvec3& vertex : mesh.vertices)
    body.shape.texture.emplace_back((vertex.x - low.x) / size.x, (vertex[second] - low[second]) / size[second]);
}

}  // namespace

Blueprint mesh_cloth_blueprint(const Table& table, const SurfaceMesh& mesh) {
  if (mesh.vertices.size() > most_joined_particles) {
    table.fail("mesh", fmt::format("it has {} vertices, and the limit for cloth is {}", mesh.vertices.size(),
                                   most_joined_particles));
  }
  Blueprint body{.rest = {mesh.vertices.begin(), mesh.vertices.end()},
                 .shape = {.kind = BodyKind::cloth, .triangles = mesh.triangles, .closed = mesh.closed}};
  paint(body, mesh);
  const std::vector<bool> pinned = place_pins(table, body);

  // The sides of a quad are its stretch edges, and its diagonals resist shear.
  std::vector<Edge> diagonals;
  for (const auto& [a, b, c, d] : mesh.quads) diagonals.insert(diagonals.end(), {edge_of(a, c), edge_of(b, d)});
  std::ranges::sort(diagonals);
  std::vector<Edge> stretch_edges;
  double area = 0;
  for (const auto& [a, b, c] : mesh.triangles) {
    area += glm::length(glm::cross(mesh.vertices[b] - mesh.vertices[a], mesh.vertices[c] - mesh.vertices[a])) / 2;
    for (const Edge& edge : {edge_of(a, b), edge_of(b, c), edge_of(c, a)}) {
      if (!std::ranges::binary_search(diagonals, edge)) stretch_edges.push_back(edge);
    }
  }

  if (table.model() == "triangles") {
    add_mesh_bending(body, pinned);
    add_membrane(body, {1, 0, 0}, mass_of(table, area));
    body.lists.push_back({type_of<Spring>, MaterialSlot::strain_edge, springs_on(body, std::move(stretch_edges))});
    return body;
  }
  // A bend spring joins the tips of each hinge.
  std::vector<Edge> tips = hinge_tips(body);
  std::erase_if(tips, [&](const Edge& edge) { return std::ranges::binary_search(diagonals, edge); });
  body.share_mass(mass_of(table, area));
  body.lists = {{type_of<Spring>, MaterialSlot::bend, springs_on(body, std::move(tips))},
                {type_of<Spring>, MaterialSlot::shear, springs_on(body, std::move(diagonals))},
                {type_of<Spring>, MaterialSlot::stretch, springs_on(body, std::move(stretch_edges))}};
  return body;
}

}  // namespace wobble
