#include "scene/bodies/solid.h"

#include <cmath>
#include <glm/matrix.hpp>

namespace wobble {

void fill_cell(const glm::ivec3& cell, const std::function<Index(const glm::ivec3&)>& index_of,
               std::vector<Tetrahedron>& tetrahedra) {
  const int mirror = (cell.x + cell.y + cell.z) & 1;
  const auto corner = [&](int bits) {
    return index_of(cell + glm::ivec3((bits & 1) ^ mirror, bits >> 1 & 1, bits >> 2));
  };
  tetrahedra.push_back({corner(0), corner(3), corner(5), corner(6)});
  for (const int tip : {1, 2, 4, 7})
    tetrahedra.push_back({corner(tip), corner(tip ^ 1), corner(tip ^ 2), corner(tip ^ 4)});
}

glm::dmat3 edges_of(std::span<const glm::vec3> positions, const Tetrahedron& corners) {
  const auto edge = [&](std::size_t k) {
    return glm::dvec3(positions[corners[k]]) - glm::dvec3(positions[corners[0]]);
  };
  return {edge(1), edge(2), edge(3)};
}

double volume_of(const Blueprint& body, std::span<const Tetrahedron> tetrahedra) {
  double sum = 0;
  for (const Tetrahedron& corners : tetrahedra) sum += std::abs(glm::determinant(edges_of(body.rest, corners))) / 6;
  return sum;
}

void add_solid(Blueprint& body, std::span<const Tetrahedron> tetrahedra, double mass) {
  const double density = mass / volume_of(body, tetrahedra);
  ElementList shapes{type_of<TetrahedronShape>, MaterialSlot::distortion};
  ElementList volumes{type_of<TetrahedronVolume>, MaterialSlot::volume};
  body.masses.assign(body.rest.size(), 0);
  for (const Tetrahedron& corners : tetrahedra) {
    const glm::dmat3 edges = edges_of(body.rest, corners);
    const double determinant = glm::determinant(edges);
    if (determinant == 0) continue;
    const auto root = static_cast<float>(std::sqrt(std::abs(determinant) / 6));
    const glm::mat3 m = glm::transpose(glm::inverse(edges));
    shapes.elements.push_back(make_element<TetrahedronShape>(
        corners, {.root_volume = root,
                  .slopes = {{{m[0].x, m[0].y, m[0].z}, {m[1].x, m[1].y, m[1].z}, {m[2].x, m[2].y, m[2].z}}}}));
    volumes.elements.push_back(make_element<TetrahedronVolume>(corners, {root, static_cast<float>(1 / determinant)}));
    for (const Index corner : corners) body.masses[corner] += static_cast<float>(density * std::abs(determinant) / 24);
  }
  body.lists.push_back(std::move(shapes));
  body.lists.push_back(std::move(volumes));
}

}  // namespace wobble
