// A convex shape where it stands.
#pragma once

#include "sim/core/rotation.h"

namespace wobble {

// The first four are in the order of a rigid body's `shape` key.
enum class ConvexKind : std::uint8_t { box, sphere, capsule, cylinder, triangle, polyhedron };

inline constexpr double same_direction = 0.99995;  // The cosine of 0.01 rad.

class Polyhedron;

// The flat part of a surface that faces some way: a polygon, a segment or a point.
struct Face {
  std::array<glm::dvec3, 8> corners;
  std::size_t count = 0;
  glm::dvec3 normal{0};  // of a polygon

  void add(const glm::dvec3& corner) { corners[count++] = corner; }
};

struct SurfacePoint {
  double distance;  // m, negative inside
  glm::dvec3 normal;
};

// It is a core, grown by `radius` on every side. A capsule's and a cylinder's axis is their y.
struct Convex {
  ConvexKind kind = ConvexKind::sphere;
  RigidPose pose;                          // A triangle's corners are the centre plus each of the axes.
  glm::dvec3 half_size{0};                 // m, of the core. A cylinder's x and z are its radius.
  double radius = 0;                       // m
  const Polyhedron* polyhedron = nullptr;  // Then `half_size` is that of a box round it.

  static Convex triangle(const std::array<glm::vec3, 3>& corners, double radius);

  // The core's farthest point along a direction.
  glm::dvec3 support(const glm::dvec3& direction) const;
  // Of the whole shape, for a unit direction.
  Face face_toward(const glm::dvec3& direction) const;
  // Half its extent along each axis of space. Not for a triangle.
  glm::dvec3 extent() const;
  // Not for a triangle or a polyhedron.
  SurfacePoint surface_near(const glm::dvec3& point) const;
};

}  // namespace wobble
