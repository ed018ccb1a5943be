#include "sim/collision/shapes/convex.h"

#include <algorithm>
#include <numbers>

#include "sim/collision/shapes/polyhedron.h"

namespace wobble {
namespace {

glm::dvec3 signs_of(const glm::dvec3& v) { return {v.x < 0 ? -1 : 1, v.y < 0 ? -1 : 1, v.z < 0 ? -1 : 1}; }

int largest_axis(const glm::dvec3& v) {
  if (v.y >= v.x && v.y >= v.z) return 1;
  return v.x >= v.z ? 0 : 2;
}

// Along a cylinder's axis, rounding would choose the way, so a fixed one is taken.
glm::dvec3 radial_of(const glm::dvec3& local) {
  const double length = std::hypot(local.x, local.z);
  return length > 1e-5 * std::abs(local.y) ? glm::dvec3(local.x, 0, local.z) / length : glm::dvec3(1, 0, 0);
}

void add_box_face(const Convex& box, const glm::dvec3& local, Face& face) {
  const int axis = largest_axis(glm::abs(local));
  const glm::dvec3 u = box.half_size[(axis + 1) % 3] * box.pose.axes[(axis + 1) % 3];
  const glm::dvec3 v = box.half_size[(axis + 2) % 3] * box.pose.axes[(axis + 2) % 3];
  face.normal = signs_of(local)[axis] * box.pose.axes[axis];
  const glm::dvec3 middle = box.pose.centre + box.half_size[axis] * face.normal;
  for (const glm::dvec3& offset : {u + v, v - u, -u - v, u - v}) face.add(middle + offset);
}

// An end is an octagon with a corner at the rim's farthest point.
void add_cylinder_face(const Convex& cylinder, const glm::dvec3& local, Face& face) {
  const glm::dvec3 out = cylinder.pose.axes * (cylinder.half_size.x * radial_of(local));
  const glm::dvec3 up = signs_of(local).y * cylinder.pose.axes[1];
  const glm::dvec3 end = cylinder.pose.centre + cylinder.half_size.y * up;
  if (std::abs(local.y) < 0.7) {
    face.add(end + out);
    return face.add(end + out - 2 * cylinder.half_size.y * up);
  }
  face.normal = up;
  const glm::dvec3 side = glm::cross(up, out);
  constexpr double slant = std::numbers::sqrt2 / 2;
  for (const double sign : {1, -1}) {
    for (const glm::dvec3& arm : {out, slant * (out + side), side, slant * (side - out)}) face.add(end + sign * arm);
  }
}

}  // namespace

Convex Convex::triangle(const std::array<glm::vec3, 3>& corners, double radius) {
  const glm::dmat3 all(corners[0], corners[1], corners[2]);
  const glm::dvec3 middle = (all[0] + all[1] + all[2]) / 3.0;
  return {ConvexKind::triangle, {middle, all - glm::dmat3(middle, middle, middle)}, glm::dvec3(0), radius};
}

glm::dvec3 Convex::support(const glm::dvec3& direction) const {
  const glm::dvec3 local = direction * pose.axes;
  if (kind == ConvexKind::triangle) return pose.centre + pose.axes[largest_axis(local)];
  if (kind == ConvexKind::polyhedron) return pose.to_world(polyhedron->support(local));
  if (kind != ConvexKind::cylinder) return pose.to_world(signs_of(local) * half_size);
  return pose.to_world(half_size.x * radial_of(local) + glm::dvec3(0, signs_of(local).y * half_size.y, 0));
}

Face Convex::face_toward(const glm::dvec3& direction) const {
  Face face;
  const glm::dvec3 grown = pose.centre + radius * direction;
  switch (kind) {
    case ConvexKind::box:
      add_box_face(*this, direction * pose.axes, face);
      break;
    case ConvexKind::cylinder:
      add_cylinder_face(*this, direction * pose.axes, face);
      break;
    case ConvexKind::sphere:
      face.add(grown);
      break;
    case ConvexKind::capsule:
      for (const double end : {-half_size.y, half_size.y}) face.add(grown + end * pose.axes[1]);
      break;
    case ConvexKind::polyhedron:
      face = polyhedron->face_toward(direction * pose.axes);
      face.normal = pose.axes * face.normal;
      for (std::size_t k = 0; k < face.count; ++k) face.corners[k] = pose.to_world(face.corners[k]);
      break;
    case ConvexKind::triangle:
      for (int k = 0; k < 3; ++k) face.add(grown + pose.axes[k]);
      face.normal = direction_or(glm::cross(pose.axes[0], pose.axes[1]), direction);
      if (glm::dot(face.normal, direction) < 0) face.normal = -face.normal;
  }
  return face;
}

glm::dvec3 Convex::extent() const {
  const glm::dmat3 spans(glm::abs(pose.axes[0]), glm::abs(pose.axes[1]), glm::abs(pose.axes[2]));
  return spans * half_size + radius;
}

SurfacePoint Convex::surface_near(const glm::dvec3& point) const {
  const glm::dvec3 local = pose.to_local(point);
  const bool round = kind == ConvexKind::cylinder;
  const glm::dvec3 beyond = round
                                ? glm::dvec3(std::hypot(local.x, local.z), std::abs(local.y), -half_size.y) - half_size
                                : glm::abs(local) - half_size;
  const int axis = largest_axis(beyond);
  glm::dvec3 normal = glm::max(beyond, 0.0);
  double distance = glm::length(normal);
  if (distance > 1e-12) {
    normal /= distance;
  } else {
    distance = beyond[axis];
    normal = glm::dmat3(1)[axis];
  }
  normal =
      round ? normal.x * radial_of(local) + glm::dvec3(0, signs_of(local).y * normal.y, 0) : signs_of(local) * normal;
  return {distance - radius, pose.axes * normal};
}

}  // namespace wobble
