// A model's surface, cleaned up for the physics.
#pragma once

#include "sim/model/topology.h"

namespace wobble {

inline constexpr std::size_t most_triangles = 4'000'000;

// Faces as a file lists them.
struct PolygonSoup {
  std::vector<glm::dvec3> vertices;
  std::vector<Index> corners;
  std::vector<Index> sizes;  // of each face
};

// Every vertex is used, and every triangle has area. Neighbours face the same way, and closed parts face outward.
struct SurfaceMesh {
  std::vector<glm::dvec3> vertices;
  std::vector<Triangle> triangles;
  std::vector<std::array<Index, 4>> quads;  // Faces that had four corners. Each was cut from its first to its third.
  bool closed = false;

  std::array<glm::dvec3, 2> bounds() const;
};

// Welds vertices that agree to a ten-millionth of the model's size, cuts faces into triangles, and drops those that are
// degenerate or repeated. Vertices keep their order. The result has no triangles if no face has area.
SurfaceMesh clean_mesh(const PolygonSoup& soup);

}  // namespace wobble
