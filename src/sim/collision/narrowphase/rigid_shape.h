// What the searches between two rigid shapes are given.
#pragma once

#include "sim/collision/narrowphase/convex_pair.h"
#include "sim/forces/rigid_states.h"
#include "sim/model/tolerance.h"

namespace wobble {

// One part of a rigid body, or a collider, during one substep.
struct RigidShape {
  enum class Form : std::uint8_t { convex, mesh, plane, bowl, compound };

  Form form;
  Convex convex;  // It has the pose of every form, and a box round a mesh or a compound.
  const RigidBody* body = nullptr;
  const FacetedShape* facets = nullptr;
  const TriangleMesh* mesh = nullptr;  // as it is posed
  float phase = 0;                     // As PlacedCollider's.
  double inner_radius = 0;             // m; infinite for a collider

  RigidShape(const RigidBody& its_body, const RigidPose& pose);
  explicit RigidShape(const PlacedCollider& placed);

  bool is_convex() const { return form == Form::convex || (body != nullptr && body->polyhedron); }
  // Against another convex shape, a convex mesh is searched as one.
  void take_as_convex();
  // A collider holds a body on either side, as a shell does.
  bool has_one_side() const { return body != nullptr && mesh->has_inside(); }
};

// A face that keeps a body in front of it.
struct Support {
  glm::dvec3 normal;
  double height;         // m along that, from the origin
  double gap;            // m, to the body
  glm::dvec4 points{0};  // The sum of its points of contact, and their count.

  glm::dvec3 middle() const { return glm::dvec3(points) / points.w; }
};

// The first shape against the second, in some frame.
struct PairQuery {
  double margin = 0;  // m: what may come so near is wanted
  // The first moves by shift + turn × (point - pivot), give or take `flex`, and none of it further than `ahead`.
  glm::dvec3 shift{0}, turn{0}, pivot{0};
  double flex = 0, ahead = 0;
  std::array<std::span<const Support>, 2> supports;  // Of each side, in the world.
  bool is_solved = false;                            // The move keeps to the supports, if they hold.
  RigidPose frame;

  glm::dvec3 move_at(const glm::dvec3& point) const { return shift + glm::cross(turn, point - pivot); }
  // m, for whatever is within a radius of the point.
  double reach_at(const glm::dvec3& point, double radius) const {
    return margin + std::min(ahead, glm::length(move_at(point)) + radius * glm::length(turn) + flex);
  }
  // The sine by which a mesh's normal may lie outside its cone. What is still apart may turn into it.
  double slack(bool is_apart) const { return tuning::step_angle / 2 + (is_apart ? glm::length(turn) : 0); }
  // From the world.
  PairQuery within(const RigidPose& pose) const;
  PairQuery reversed() const;

  // Where two shapes lie flush, their edges are inside one surface and must not push. So if one side stands on a
  // support that has the other wholly behind it, they meet along the support's normal, and not along their own.
  std::optional<glm::dvec3> flush_normal(const Convex& first, const Convex& second, const Separation& nearest) const;
  std::optional<glm::dvec3> flush_normal_of(std::size_t side, const Convex& own, const Convex& other,
                                            const Separation& nearest) const;
  // m: so high a step is still flush.
  double flush() const { return margin * tolerance::slop / tolerance::rigid_margin; }
};

}  // namespace wobble
