// Rigid shapes that particles cannot enter.
#pragma once

#include <memory>

#include "sim/collision/triangle_tree.h"
#include "sim/motion.h"

namespace wobble {

enum class Shape : std::uint8_t { plane, sphere, box, capsule, bowl, terrain, mesh };

// Heights over a rectangle in x and z, row by row in z.
struct HeightField {
  std::size_t columns = 0;
  std::size_t rows = 0;
  Field nodes;         // height in m, its slope in x, its slope in z
  float steepest = 0;  // the largest slope
  float lowest = 0;    // m
};

// A mesh's sharp corners and edges.
struct Ridges {
  std::vector<glm::vec3> points;
  std::vector<std::array<Index, 2>> edges;
};

// Each shape stands upright at its own origin: a plane's normal and a capsule's axis are its y.
struct Collider {
  Shape shape = Shape::plane;
  Placement place;
  glm::vec3 half_size{0};  // m: of a box or a terrain; y is half a capsule's length
  float radius = 0;        // m
  std::shared_ptr<const HeightField> heights;
  std::shared_ptr<const TriangleTree> mesh;
  std::shared_ptr<const Ridges> ridges;
  float friction = 0;
  float viscous_friction = 0;  // s/m
  float restitution = 0;
  Motion motion;
};

// Where a collider stands at some time.
inline Placement placement_at(const Collider& collider, double time, FormulaCache& formulas) {
  const Placement moved = placement_at(collider.motion, time, formulas);
  return {moved.rotation * collider.place.rotation, moved(collider.place.shift)};
}

}  // namespace wobble
