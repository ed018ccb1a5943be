// A convex mesh, which can be searched by its farthest vertex along a direction, as the simple shapes are.
#pragma once

#include <memory>

#include "sim/collision/shapes/faceted_shape.h"

namespace wobble {

class Polyhedron {
 public:
  // Null if the closed mesh has a dent of over `tolerance` m.
  static std::shared_ptr<const Polyhedron> of(const FacetedShape& shape, float tolerance);

  // These are in its own frame.
  const glm::dvec3& support(const glm::dvec3& direction) const { return vertices_[farthest(direction)].place; }
  // Of the faces round that vertex, the one that looks most nearly that way. A large one gives eight of its corners.
  Face face_toward(const glm::dvec3& direction) const;

 private:
  struct Vertex {
    glm::dvec3 place;
    std::vector<Index> neighbours, faces;
  };
  struct Polygon {
    glm::dvec3 normal;
    std::vector<Index> corners;  // In order.
  };
  static constexpr int cells = 16;  // along each side of a cube of directions

  void add_polygon(const glm::dvec3& normal, std::vector<Index> corners);
  Index farthest(const glm::dvec3& direction) const;
  Index climb(Index vertex, const glm::dvec3& direction) const;

  std::vector<Vertex> vertices_;
  std::vector<Polygon> polygons_;
  std::vector<Index> starts_;  // By face of that cube and cell: the farthest vertex along its middle.
};

}  // namespace wobble
