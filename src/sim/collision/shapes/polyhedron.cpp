#include "sim/collision/shapes/polyhedron.h"

#include <algorithm>
#include <map>

namespace wobble {
namespace {

glm::dvec3 normal_of(const TriangleMesh& mesh, Index triangle) {
  const auto [a, b, c] = mesh.corners(triangle, 0);
  return direction_or(glm::cross(glm::dvec3(b - a), glm::dvec3(c - a)), glm::dvec3(0));
}

// Any plane that has the whole mesh behind it bounds the depth of a point below the hull.
bool is_in_dent(const FacetedShape& shape, Index triangle, float tolerance) {
  const auto [a, b, c] = shape.mesh().corners(triangle, 0);
  const auto [i, j, k] = shape.mesh().triangles()[triangle];
  const std::array normals{normal_of(shape.mesh(), triangle), shape.outward(i, j), shape.outward(j, k),
                           shape.outward(k, i)};
  return std::ranges::all_of(normals, [&, middle = (a + b + c) / 3.0F](const glm::vec3& normal) {
    return shape.mesh().reaches_beyond(normal, glm::dot(middle, normal) + tolerance);
  });
}

}  // namespace

std::shared_ptr<const Polyhedron> Polyhedron::of(const FacetedShape& shape, float tolerance) {
  const TriangleMesh& mesh = shape.mesh();
  const std::span<const Triangle> triangles = mesh.triangles();
  std::map<std::pair<Index, Index>, Index> owners;  // By directed edge.
  for (Index k = 0; k < triangles.size(); ++k) {
    if (is_in_dent(shape, k, tolerance)) return nullptr;
    for (std::size_t j = 0; j < 3; ++j) owners[{triangles[k][j], triangles[k][(j + 1) % 3]}] = k;
  }
  Polyhedron solid;
  for (Index k = 0; k < mesh.vertex_count(); ++k) solid.vertices_.push_back({mesh.vertex(k, 0)});

  // Each face is flooded from one of its triangles.
  std::vector<bool> taken(triangles.size());
  for (Index seed = 0; seed < triangles.size(); ++seed) {
    const glm::dvec3 normal = normal_of(mesh, seed);
    if (taken[seed] || normal == glm::dvec3(0)) continue;
    taken[seed] = true;
    std::vector<Index> corners;
    for (std::vector<Index> open{seed}; !open.empty();) {
      const Triangle& t = triangles[open.back()];
      open.pop_back();
      for (std::size_t j = 0; j < 3; ++j) {
        const auto across = owners.find({t[(j + 1) % 3], t[j]});
        if (across == owners.end()) return nullptr;
        const Index other = across->second;
        corners.push_back(t[j]);
        solid.vertices_[t[j]].neighbours.push_back(t[(j + 1) % 3]);
        // A quad that is cut along its lower diagonal would end a climb, so the other diagonal is a way too.
        const Index opposite = triangles[other][0] ^ triangles[other][1] ^ triangles[other][2] ^ t[j] ^ t[(j + 1) % 3];
        solid.vertices_[t[(j + 2) % 3]].neighbours.push_back(opposite);
        const glm::dvec3 own = normal_of(mesh, other);
        if (taken[other] || (own != glm::dvec3(0) && glm::dot(own, normal) < same_direction)) continue;
        taken[other] = true;
        open.push_back(other);
      }
    }
    solid.add_polygon(normal, std::move(corners));
  }
  for (int cell = 0; cell < 6 * cells * cells; ++cell) {
    const int axis = cell / (2 * cells * cells);
    glm::dvec3 direction(cell / (cells * cells) % 2 == 0 ? cells : -cells);
    direction[(axis + 1) % 3] = 2 * (cell / cells % cells) + 1 - cells;
    direction[(axis + 2) % 3] = 2 * (cell % cells) + 1 - cells;
    solid.starts_.push_back(solid.climb(cell > 0 ? solid.starts_.back() : triangles[0][0], direction));
  }
  return std::make_shared<const Polyhedron>(std::move(solid));
}

// Their convex hull in the plane, by Andrew's monotone chain.
void Polyhedron::add_polygon(const glm::dvec3& normal, std::vector<Index> corners) {
  const glm::dvec3 u = any_across(normal);
  const glm::dvec3 v = glm::cross(normal, u);
  const auto at = [&](Index k) { return vertices_[k].place; };
  std::ranges::sort(corners, {}, [&](Index k) { return std::tuple(glm::dot(at(k), u), glm::dot(at(k), v), k); });
  corners.erase(std::ranges::unique(corners).begin(), corners.end());
  for (const Index corner : corners) vertices_[corner].faces.push_back(static_cast<Index>(polygons_.size()));
  std::vector<Index>& hull = polygons_.emplace_back(Polygon{normal}).corners;
  const auto turns_left = [&](Index next) {
    const glm::dvec3 before = at(hull.back()) - at(hull[hull.size() - 2]);
    const glm::dvec3 after = at(next) - at(hull.back());
    return glm::dot(glm::cross(before, after), normal) > 1e-4 * std::max(glm::dot(before, after), 0.0);
  };
  for (int side = 0; side < 2; ++side, std::ranges::reverse(corners)) {
    const std::size_t first = hull.size();
    for (const Index corner : corners) {
      while (hull.size() >= first + 2 && !turns_left(corner)) hull.pop_back();
      hull.push_back(corner);
    }
    hull.pop_back();
  }
}

Index Polyhedron::climb(Index vertex, const glm::dvec3& direction) const {
  double best = glm::dot(vertices_[vertex].place, direction);
  for (Index last = no_index; std::exchange(last, vertex) != vertex;) {
    for (const Index other : vertices_[last].neighbours) {
      if (const double height = glm::dot(vertices_[other].place, direction); height > best)
        std::tie(vertex, best) = std::pair(other, height);
    }
  }
  return vertex;
}

Index Polyhedron::farthest(const glm::dvec3& direction) const {
  const glm::dvec3 size = glm::abs(direction);
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  const auto cell_along = [&](int k) {
    const double place = (direction[(axis + k) % 3] / size[axis] + 1) * cells / 2;
    return place > 0 ? std::min(static_cast<int>(place), cells - 1) : 0;
  };
  const int side = 2 * axis + (direction[axis] < 0 ? 1 : 0);
  return climb(starts_[(side * cells + cell_along(1)) * cells + cell_along(2)], direction);
}

Face Polyhedron::face_toward(const glm::dvec3& direction) const {
  const Index leading = farthest(direction);
  const auto facing = [&](Index k) { return glm::dot(polygons_[k].normal, direction); };
  const auto& [normal, corners] = polygons_[std::ranges::max(vertices_[leading].faces, {}, facing)];
  const std::size_t first = std::ranges::find(corners, leading) - corners.begin();
  Face face{.normal = normal};
  const std::size_t count = std::min(corners.size(), face.corners.size());
  for (std::size_t k = 0; k < count; ++k)
    face.add(vertices_[corners[(first + k * corners.size() / count) % corners.size()]].place);
  return face;
}

}  // namespace wobble
