#include "sim/diagnostics/crossings.h"

#include <algorithm>

#include "sim/collision/broadphase/sphere_grid.h"

namespace wobble {
namespace {

// It is 0 where rounding would decide the sign, as it does within a flat sheet.
double volume(const glm::dvec3& a, const glm::dvec3& b, const glm::dvec3& c, const glm::dvec3& d) {
  const double value = glm::dot(b - a, glm::cross(c - a, d - a));
  const double size = glm::dot(b - a, b - a) + glm::dot(c - a, c - a) + glm::dot(d - a, d - a);
  return value * value > 1e-30 * size * size * size ? value : 0;
}

bool pierces(const glm::dvec3& p, const glm::dvec3& q, const glm::dvec3& a, const glm::dvec3& b, const glm::dvec3& c) {
  if (!(volume(a, b, c, p) * volume(a, b, c, q) < 0)) return false;
  const auto [least, most] = std::minmax({volume(p, q, a, b), volume(p, q, b, c), volume(p, q, c, a)});
  return least > 0 || most < 0;
}

}  // namespace

std::vector<Triangle> crossed_triangles(const Model& model, const State& state) {
  const Topology& topology = *model.topology;
  const auto at = [&](Index i) { return glm::dvec3(state.particles.position[i]); };
  // A segment is a triangle with two corners the same.
  std::vector<Triangle> cells;
  for (const BodyShape& body : topology.bodies) {
    cells.insert(cells.end(), body.triangles.begin(), body.triangles.end());
    for (const auto& [a, b] : body.segments) cells.push_back({a, b, b});
  }
  std::vector<glm::vec4> spheres;
  for (const auto& [a, b, c] : cells) {
    const glm::dvec3 centre = (at(a) + at(b) + at(c)) / 3.0;
    spheres.emplace_back(centre, 1.001 * std::max({glm::distance(centre, at(a)), glm::distance(centre, at(b)),
                                                   glm::distance(centre, at(c))}));
  }
  std::vector<Pair> pairs;
  SphereGrid().find_pairs(spheres, 2000 * spheres.size(), pairs);

  const auto joined = [&](Index i, Index j) {
    return i == j || (topology.start.source[i] == topology.start.source[j] &&
                      topology.rest_position[i] == topology.rest_position[j]);
  };
  std::vector<bool> crossed(cells.size());
  for (Pair pair : pairs) {
    for (int side = 0; side < 2; ++side, std::swap(pair[0], pair[1])) {
      const Triangle& t = cells[pair[0]];
      for (std::size_t k = 0; k < 3; ++k) {
        const Index p = cells[pair[1]][k];
        const Index q = cells[pair[1]][(k + 1) % 3];
        if (pierces(at(p), at(q), at(t[0]), at(t[1]), at(t[2])) &&
            std::ranges::none_of(t, [&](Index i) { return joined(i, p) || joined(i, q); }))
          crossed[pair[0]] = true;
      }
    }
  }
  std::vector<Triangle> found;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    if (crossed[cell]) found.push_back(cells[cell]);
  }
  return found;
}

}  // namespace wobble
