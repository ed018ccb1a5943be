#include "sim/collision/narrowphase/rigid_shape.h"

namespace wobble {

RigidShape::RigidShape(const RigidBody& its_body, const RigidPose& pose)
    : form(its_body.facets ? Form::mesh : Form::convex),
      convex(its_body.convex_at(pose)),
      body(&its_body),
      facets(its_body.facets.get()),
      mesh(facets != nullptr ? &facets->mesh() : nullptr),
      inner_radius(its_body.inner_radius) {
  if (!its_body.parts.empty()) form = Form::compound;
}

RigidShape::RigidShape(const PlacedCollider& placed)
    : form(placed.collider->facets ? Form::mesh : Form::convex),
      convex{ConvexKind::box, {placed.origin, placed.axes}, placed.collider->half_size, placed.collider->radius},
      facets(placed.collider->facets.get()),
      mesh(placed.mesh == nullptr && facets != nullptr ? &facets->mesh() : placed.mesh),
      phase(placed.phase),
      inner_radius(std::numeric_limits<double>::infinity()) {
  const Shape shape = placed.collider->shape;
  if (shape == Shape::plane) form = Form::plane;
  if (shape == Shape::bowl) form = Form::bowl;
  if (shape == Shape::sphere || shape == Shape::bowl) convex.kind = ConvexKind::sphere;
  if (shape == Shape::capsule) convex.kind = ConvexKind::capsule;
}

void RigidShape::take_as_convex() {
  if (std::exchange(form, Form::convex) == Form::convex) return;
  convex.kind = ConvexKind::polyhedron;
  convex.polyhedron = body->polyhedron.get();
}

PairQuery PairQuery::within(const RigidPose& pose) const {
  PairQuery seen = *this;
  seen.shift = shift * pose.axes;
  seen.turn = turn * pose.axes;
  seen.pivot = pose.to_local(pivot);
  seen.frame = pose;
  return seen;
}

PairQuery PairQuery::reversed() const {
  PairQuery seen = *this;
  seen.shift = -shift;
  seen.turn = -turn;
  seen.supports = {supports[1], supports[0]};
  return seen;
}

// The nearest support counts, since a further one may be the seam. One along the pair's own normal comes last.
std::optional<glm::dvec3> PairQuery::flush_normal_of(std::size_t side, const Convex& own, const Convex& other,
                                                     const Separation& nearest) const {
  std::optional<glm::dvec3> found;
  double least = std::numeric_limits<double>::infinity();
  for (const Support& support : supports[side]) {
    const glm::dvec3 up = support.normal * frame.axes;
    const glm::dvec3 along = side == 0 ? up : -up;
    const double cosine = glm::dot(along, nearest.normal);
    if (cosine > same_direction) found = found.value_or(nearest.normal);
    // On a round hill each contact lies behind the other, and the nearer counts.
    if (cosine > same_direction || !(support.gap < least) ||
        nearest.gap <= support.gap - flush() * std::max(1 - 2 * cosine, 0.01))
      continue;
    const double top = glm::dot(other.support(up), up) + other.radius;
    const glm::dvec3 lowest = own.support(-up);
    const double sinking = is_solved ? std::min(glm::dot(move_at(lowest), along), 0.0) : 0;
    if (top < support.height - glm::dot(support.normal, frame.centre) + flush() &&
        glm::dot(lowest, up) - own.radius + sinking > top - 2 * flush())
      std::tie(found, least) = std::pair(along, support.gap);
  }
  return found;
}

// Tiles that are bodies also support each other from the side. The plane that the bodies move along is then the one.
std::optional<glm::dvec3> PairQuery::flush_normal(const Convex& first, const Convex& second,
                                                  const Separation& nearest) const {
  std::optional<glm::dvec3> found = flush_normal_of(0, first, second, nearest);
  const std::optional<glm::dvec3> other = flush_normal_of(1, second, first, nearest);
  if (!found || (other && glm::dot(shift, *other - *found) > 0)) found = other;
  return found == nearest.normal ? std::nullopt : found;
}

}  // namespace wobble
