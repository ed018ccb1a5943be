// A body that keeps its shape. Its own frame has its origin at the centre of mass.
//
// It has two rows in the fields. The first is a particle at that centre. In the second the position holds the
// orientation, as Rodrigues parameters; the velocity is the spin, and the displacement a rotation vector, both in world
// axes.
#pragma once

#include "sim/collision/shapes/faceted_shape.h"

namespace wobble {

struct RigidBody {
  struct Tip {
    glm::vec3 place;
    Index vertex;
  };

  Convex convex;  // Of a mesh or of parts: a box round them.
  std::shared_ptr<const FacetedShape> facets;
  std::shared_ptr<const Polyhedron> polyhedron;  // Of a convex mesh.
  std::vector<Tip> tips;                         // The vertices of a mesh that can reach between a cloth's particles.
  std::optional<Convex> hull;                    // Of a hollow cylinder: its true outside, on which it rolls.
  std::vector<RigidBody> parts;                  // If it has any, they are all of its shape.
  RigidPose place;                               // Of a part, in the whole's frame.
  glm::dvec3 middle{0};                          // m, the point that its `center` key places

  double volume = 0;        // m³
  double area = 0;          // m²
  double inner_radius = 0;  // m, half its least thickness
  double outer_radius = 0;  // m
  glm::dmat3 inertia{1};    // kg m²
  glm::dmat3 inverse_inertia{1};
  double easiest_turn = 1;  // 1/(kg m²), at least the largest eigenvalue of that inverse
  bool isotropic = false;

  // m. A turn moves the surface by at most this much a radian.
  double lever() const { return is_convex() && convex.kind == ConvexKind::sphere ? 0 : outer_radius; }
  bool is_convex() const { return !facets && parts.empty(); }
  // Calls visit(part, its pose). A body of one shape is its own part.
  template <class Visit>
  void for_each_part(const RigidPose& pose, const Visit& visit) const {
    if (parts.empty()) visit(*this, pose);
    for (const RigidBody& part : parts) visit(part, pose.to_world(part.place));
  }
  Convex convex_at(const RigidPose& pose) const { return {convex.kind, pose, convex.half_size, convex.radius}; }
  // Beyond `horizon` only the distance holds, and it is a lower bound.
  SurfacePoint surface_near(const RigidPose& pose, const glm::dvec3& point, double horizon) const;
  // Scales the inertia, which is first given for 1 kg.
  void set_mass(double mass);
};

// The shape stands upright at the origin.
RigidBody convex_body(const Convex& shape);

// The vertices are taken about the middle of their bounds. A surface that encloses no volume is a thin shell.
RigidBody mesh_body(std::vector<glm::dvec3> vertices, std::vector<Triangle> triangles, bool closed);

// The parts' places are given from the middle. Its centre of mass is where theirs is, unless one is given from there
// too.
RigidBody compound_body(std::vector<RigidBody> parts, std::span<const double> masses,
                        const std::optional<glm::dvec3>& centre_of_mass = std::nullopt);

inline glm::dquat orientation_of(const Particles& particles, std::size_t centre) {
  return from_rodrigues(exact_position(particles, centre + 1));
}

inline RigidPose pose_of(const Particles& particles, std::size_t centre) {
  return {exact_position(particles, centre), glm::mat3_cast(orientation_of(particles, centre))};
}

}  // namespace wobble
