// A triangle mesh that keeps its shape, with what rigid contact needs to know of its vertices' neighbours.
#pragma once

#include <atomic>
#include <memory>

#include "sim/collision/shapes/convex.h"
#include "sim/collision/shapes/triangle_mesh.h"

namespace wobble {

// What is known of some triangles. The normals of all that meet their corners lie within `radius` of the axis.
struct PatchNormals {
  glm::vec3 axis{0};
  float radius = 0;  // At 2 that is any direction, as at the border of a shell.
  bool has_features = false;

  void include(const PatchNormals& more);
  // Whether one of them is within `slack` of the unit vector or, for two sides, of its opposite.
  bool has(const glm::vec3& direction, float slack, bool two_sides) const {
    const float cosine = glm::dot(axis, direction);
    return 2 - 2 * (two_sides ? std::abs(cosine) : cosine) <= (radius + slack) * (radius + slack);
  }
};

class FacetedShape {
 public:
  // If it `bends`, any edge may become a ridge.
  explicit FacetedShape(std::shared_ptr<const TriangleMesh> mesh, bool bends = false);

  const TriangleMesh& mesh() const { return *mesh_; }

  // Two meshes first touch at a corner or a ridge, so what is flat need not be tested. Each belongs to one triangle.
  bool has_corner(Index triangle, std::size_t k) const { return (features_[triangle] >> k & 1U) != 0; }
  // From that corner to the next.
  bool has_ridge(Index triangle, std::size_t k) const { return (features_[triangle] >> (3 + k) & 1U) != 0; }
  const PatchNormals& normals_of(Index triangle) const { return triangle_normals_[triangle]; }
  // For a node of the mesh's tree.
  const PatchNormals& normals_under(Index node) const { return node_normals_[node]; }
  // Calls visit(place) for each corner in the nodes that are wanted(box, normals). `posed` is as for excess().
  template <class Wanted, class Visit>
  void for_each_corner(const TriangleMesh& posed, float phase, const Wanted& wanted, const Visit& visit,
                       Index index = 0) const {
    const BoxTree::Node& node = posed.tree().nodes()[index];
    if (!node_normals_[index].has_features || !wanted(node.box, node_normals_[index])) return;
    if (!node.is_leaf()) {
      for (const Index child : {index + 1, node.second}) for_each_corner(posed, phase, wanted, visit, child);
      return;
    }
    for (const Index triangle : posed.triangles_in(node.leaf)) {
      for (std::size_t k = 0; k < 3; ++k) {
        if (has_corner(triangle, k)) visit(posed.vertex(posed.triangles()[triangle][k], phase));
      }
    }
  }

  // The sine of the angle by which a neighbour lies ahead of the edge from a to b along `normal`, or of the vertex if
  // the two are the same. It cannot push that way, since the neighbour would touch first. The vertices are as `posed`
  // has them.
  double excess(Index a, Index b, const glm::dvec3& normal, const TriangleMesh& posed, float phase) const;
  // The same for the foremost part of a triangle.
  double excess(Index triangle, const glm::dvec3& normal, const TriangleMesh& posed, float phase) const;
  // The mean normal round two vertices.
  glm::dvec3 outward(Index a, Index b) const { return direction_or(normals_[a] + normals_[b], glm::dvec3(0)); }

  // In its own frame. It is exact near the surface. Further off it is taken from a grid, and good to part of a cell.
  SurfacePoint surface_near(const glm::dvec3& point) const;
  // No more than the true distance, which is negative inside.
  double least_distance(const glm::dvec3& point) const;

 private:
  static constexpr int cells_along = 40;  // the longest side

  void find_features(bool bends);
  void bound_normals(bool bends);
  SurfacePoint nearest_surface(const glm::dvec3& point) const;
  double distance_at(const glm::ivec3& node) const;
  std::span<const Index> neighbours_of(Index vertex) const {
    return std::span(neighbours_).subspan(starts_[vertex], starts_[vertex + 1] - starts_[vertex]);
  }

  std::shared_ptr<const TriangleMesh> mesh_;
  std::vector<Index> starts_, neighbours_;
  std::vector<glm::vec3> normals_;      // By vertex, weighted by angle, so that they tell inside from outside.
  std::vector<std::uint8_t> features_;  // By triangle.
  std::vector<PatchNormals> triangle_normals_, node_normals_;

  glm::dvec3 origin_;
  double cell_;
  glm::ivec3 nodes_;
  // Each is found when it is first needed. Threads that meet find the same value.
  mutable std::vector<std::atomic<float>> distances_;
};

}  // namespace wobble
