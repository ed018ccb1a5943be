#include "sim/collision/narrowphase/rigid_pair.h"

#include <numbers>

#include "sim/collision/narrowphase/mesh_pair.h"

namespace wobble {
namespace {

constexpr double flat_excess = 2e-3;  // The sine below which a neighbour counts as level.

Box box_round(const glm::dvec3& centre, const glm::dvec3& extent) {
  return {four(entry(centre - extent)), four(entry(centre + extent))};
}

// Its round outside, if it has one.
std::optional<Convex> hull_of(const RigidShape& shape) {
  if (shape.form == RigidShape::Form::convex) return shape.convex;
  std::optional<Convex> hull = shape.body != nullptr ? shape.body->hull : std::nullopt;
  if (hull) hull->pose = shape.convex.pose.to_world(hull->pose);
  return hull;
}

// Calls visit(triangle) for each in a leaf whose box, like all those above it, is wanted.
template <class Wanted, class Visit>
void for_each_triangle(const TriangleMesh& mesh, const Wanted& wanted, const Visit& visit) {
  mesh.tree().for_each_if(wanted, [&](Index leaf) {
    for (const Index triangle : mesh.triangles_in(leaf)) visit(triangle);
  });
}

Box box_of_corners(const Corners& corners) {
  Box box;
  for (const glm::vec3& corner : corners) box.include(four(entry(corner)));
  return box;
}

}  // namespace

void RigidPairSearch::against_plane(const RigidShape& body, const RigidPose& plane, const PairQuery& query) {
  const glm::dvec3 normal = plane.axes[1];
  if (const std::optional<Convex> hull = hull_of(body)) {
    const Face face = leading_face(*hull, -normal, query.turn);
    for (const glm::dvec3& place : std::span(face.corners).first(face.count)) {
      if (const double gap = glm::dot(place - plane.centre, normal); gap < query.margin + query.ahead)
        points.push_back({normal, gap, place});
    }
    return;
  }
  // A corner's height is linear in its place, both before the move and after it.
  const RigidPose& pose = body.convex.pose;
  const glm::dvec3 up = normal * pose.axes;
  const double height = glm::dot(pose.centre - plane.centre, normal);
  const std::array slopes{glm::vec3(up), glm::vec3(up + glm::cross(up, query.turn * pose.axes))};
  const std::array limits{query.flush() - height,
                          query.flush() - height - glm::dot(query.move_at(pose.centre), normal)};
  const auto is_low = [&](const glm::vec3& centre, const glm::vec3& size) {
    return glm::dot(centre, slopes[0]) - glm::dot(size, glm::abs(slopes[0])) / 2 < limits[0] ||
           glm::dot(centre, slopes[1]) - glm::dot(size, glm::abs(slopes[1])) / 2 < limits[1];
  };
  const auto may_touch = [&, slack = static_cast<float>(query.slack(true))](const Box& box,
                                                                            const PatchNormals& normals) {
    return is_low(box.centre(), box.size()) && normals.has(-slopes[0], slack, !body.has_one_side());
  };
  body.facets->for_each_corner(*body.mesh, 0, may_touch, [&](const glm::vec3& corner) {
    if (is_low(corner, glm::vec3(0)))
      points.push_back({normal, height + glm::dot(glm::dvec3(corner), up), pose.to_world(corner)});
  });
}

// Only a shape's extreme points can touch the inside of a sphere.
void RigidPairSearch::within_bowl(const RigidShape& body, const Convex& bowl, double margin) {
  // A convex body holds the line from its centre to any point of it. If that line enters by the opening and ends beyond
  // the wall, it has pierced the wall, and does not hang over the rim.
  const auto pierces = [&, centre = bowl.pose.to_local(body.convex.pose.centre)](const glm::dvec3& point) {
    const glm::dvec3 end = bowl.pose.to_local(point);
    return body.mesh == nullptr &&
           (centre.y < 0 || glm::length(glm::mix(centre, end, centre.y / (centre.y - end.y))) < bowl.radius);
  };
  const auto offer = [&](const glm::dvec3& core, double radius) {
    const glm::dvec3 out = core - bowl.pose.centre;
    const double gap = bowl.radius - radius - glm::length(out);
    const glm::dvec3 normal = direction_or(-out, bowl.pose.axes[1]);
    if (gap < margin && glm::dot(out, bowl.pose.axes[1]) < 0 &&
        (gap > -radius - body.inner_radius - margin || pierces(core)))
      points.push_back({normal, gap, core - radius * normal});
  };
  const Convex& shape = body.convex;
  if (body.mesh != nullptr) {
    const glm::vec3 middle = shape.pose.to_local(bowl.pose.centre);
    const auto reaches = [&](const Box& box) {
      return glm::length(glm::abs(box.centre() - middle) + box.size() / 2.0F) > bowl.radius - margin;
    };
    for_each_triangle(*body.mesh, reaches, [&](Index triangle) {
      for (const glm::vec3& corner : body.mesh->corners(triangle, 0)) offer(shape.pose.to_world(corner), 0);
    });
  } else if (shape.kind == ConvexKind::sphere) {
    offer(shape.pose.centre, shape.radius);
  } else {
    const glm::dvec3 up = shape.pose.axes[1];
    const glm::dvec3 out = shape.pose.centre - bowl.pose.centre;
    const glm::dvec3 aside = 1e-3 * direction_or(out - glm::dot(out, up) * up, shape.pose.axes[0]);
    for (const double end : {-1, 1}) {
      const Face face = shape.face_toward(end * up + aside);
      if (shape.kind == ConvexKind::capsule) offer(shape.support(end * up), shape.radius);
      for (std::size_t k = 0; face.count > 2 && k < face.count; ++k) offer(face.corners[k], 0);
    }
  }
}

void RigidPairSearch::against_bowl(const RigidShape& body, const RigidShape& bowl, const PairQuery& query) {
  const double margin = query.margin + query.ahead;
  const auto begin = static_cast<std::ptrdiff_t>(points.size());
  const RigidPose& pose = bowl.convex.pose;
  const double radius = bowl.convex.radius;
  const glm::dvec3 centre = pose.to_local(body.convex.pose.centre);
  const auto through_opening = [&](const Separation& point) { return glm::dot(point.normal, pose.axes[1]) > 0; };
  if (glm::length(centre.y < 0 ? centre : glm::dvec3(centre.x, 0, centre.z)) < radius) {
    within_bowl(body, bowl.convex, margin);
  } else {
    against_convex(body, bowl.convex, query);
    points.erase(std::remove_if(points.begin() + begin, points.end(), through_opening), points.end());
  }
  constexpr int sides = 96;
  const double side = std::numbers::pi * radius / sides;
  const double reach = glm::length(body.convex.half_size) + body.convex.radius + margin + side;
  for (int k = 0; k < sides && std::abs(centre.y) < reach; ++k) {
    const double angle = 2 * std::numbers::pi * k / sides;
    const glm::dvec3 out(std::cos(angle), 0, std::sin(angle));
    if (glm::distance(radius * out, centre) > reach) continue;
    const glm::dmat3 axes(out, glm::cross(glm::dvec3(0, 1, 0), out), glm::dvec3(0, 1, 0));
    against_convex(body, {ConvexKind::capsule, {pose.to_world(radius * out), pose.axes * axes}, {0, side, 0}}, query);
  }
}

void RigidPairSearch::add_convex(const Convex& first, const Convex& second, const Separation& nearest,
                                 const PairQuery& query) {
  const std::optional<glm::dvec3> flush = query.flush_normal(first, second, nearest);
  flush ? add_face_contacts(first, second, *flush, query.turn, query.margin + query.ahead, points)
        : add_contacts(first, second, nearest, query.turn, query.margin + query.ahead, points);
}

void RigidPairSearch::against_convex(const RigidShape& body, const Convex& convex, const PairQuery& query) {
  if (body.mesh == nullptr) {
    const Separation nearest = separation_of(body.convex, convex, query.margin + query.ahead, query.margin);
    if (nearest.gap < query.margin + query.ahead) add_convex(body.convex, convex, nearest, query);
    return;
  }
  const std::size_t begin = points.size();
  against_mesh(convex, body, query.reversed());
  for (Separation& point : std::span(points).subspan(begin)) point = point.reversed();
}

// In the mesh's frame.
void RigidPairSearch::add_triangle(const Convex& convex, const RigidShape& mesh, Index triangle, const PairQuery& query,
                                   double margin) {
  const Convex facet = Convex::triangle(mesh.mesh->corners(triangle, mesh.phase), 0);
  const Separation nearest = separation_of(convex, facet, margin, query.margin);
  if (!(nearest.gap < margin)) return;
  const glm::dvec3 outward = direction_or(glm::cross(facet.pose.axes[0], facet.pose.axes[1]), nearest.normal);
  const double cosine = glm::dot(outward, nearest.normal);
  // A solid body's far side must not draw the other in.
  if (mesh.mesh->has_inside() && mesh.body != nullptr && cosine < -0.99) return;
  if (const std::optional<glm::dvec3> flush = query.flush_normal(convex, facet, nearest))
    return add_face_contacts(convex, facet, *flush, query.turn, margin, points);
  if (std::abs(cosine) > 0.999999 ||
      mesh.facets->excess(triangle, nearest.normal, *mesh.mesh, mesh.phase) < flat_excess)
    return add_contacts(convex, facet, nearest, query.turn, margin, points);

  // It touches at an inner edge, which would be a bump. Only what lies over the triangle itself counts.
  if (std::abs(cosine) < 0.7) return;
  const auto begin = static_cast<std::ptrdiff_t>(points.size());
  add_face_contacts(convex, facet, cosine < 0 ? -outward : outward, query.turn, margin, points);
  const double deepest = std::min(2 * nearest.gap, 0.0) - 0.05 * margin;
  points.erase(
      std::remove_if(points.begin() + begin, points.end(), [&](const Separation& p) { return p.gap < deepest; }),
      points.end());
}

void RigidPairSearch::against_mesh(const Convex& convex, const RigidShape& mesh, const PairQuery& query) {
  const PairQuery local = query.within(mesh.convex.pose);
  Convex seen = convex;
  seen.pose = convex.pose.within(mesh.convex.pose);
  const Box bounds = box_round(seen.pose.centre, seen.extent() + query.margin + query.ahead);
  double reach = 0;
  const auto near = [&](const Box& box) {
    if (!(box.gap(bounds) < 0)) return false;
    const double radius = glm::length(box.size()) / 2;
    const auto [distance, normal] = seen.surface_near(box.centre());
    reach = local.reach_at(box.centre(), radius);
    // The convex shape lies behind its tangent plane.
    return distance - glm::dot(glm::dvec3(box.size()), glm::abs(normal)) / 2 < reach;
  };
  const std::size_t begin = points.size();
  for_each_triangle(*mesh.mesh, near, [&](Index triangle) {
    if (near(box_of_corners(mesh.mesh->corners(triangle, mesh.phase))))
      add_triangle(seen, mesh, triangle, local, reach);
  });
  for (Separation& point : std::span(points).subspan(begin))
    point = {mesh.convex.pose.axes * point.normal, point.gap, mesh.convex.pose.to_world(point.place)};
}

// Returns whether they meet on the outsides of their hulls, or not at all. An open end is no part of the body.
bool RigidPairSearch::add_hulls(const RigidShape& first, const RigidShape& second, const PairQuery& query) {
  const std::array hulls{hull_of(first), hull_of(second)};
  if (!hulls[0] || !hulls[1]) return false;
  const Separation nearest = separation_of(*hulls[0], *hulls[1], query.margin + query.ahead, query.margin);
  if (nearest.gap > query.margin + query.ahead) return true;
  const auto is_outside = [&](const RigidShape& shape, const Convex& hull) {
    return shape.mesh == nullptr ||
           (std::abs(glm::dot(nearest.normal, hull.pose.axes[1])) < 0.7 && nearest.gap > -shape.inner_radius / 2);
  };
  if (!is_outside(first, *hulls[0]) || !is_outside(second, *hulls[1])) return false;
  add_convex(*hulls[0], *hulls[1], nearest, query);
  return true;
}

double RigidPairSearch::add_parts(const RigidShape& first, const RigidShape& second, const PairQuery& query) {
  const bool in_first = first.form == RigidShape::Form::compound;
  const RigidShape& whole = in_first ? first : second;
  const RigidShape& other = in_first ? second : first;
  double clearance = std::numeric_limits<double>::infinity();
  whole.body->for_each_part(whole.convex.pose, [&](const RigidBody& part, const RigidPose& pose) {
    double gap = other.body != nullptr ? other.convex.surface_near(pose.centre).distance - part.outer_radius : 0;
    if (!(gap > query.margin + query.ahead))
      gap = in_first ? add(RigidShape(part, pose), other, query) : add(other, RigidShape(part, pose), query);
    clearance = std::min(clearance, gap);
  });
  return clearance;
}

double RigidPairSearch::add(const RigidShape& first, const RigidShape& second, const PairQuery& query) {
  using enum RigidShape::Form;
  const double reach = query.margin + query.ahead;
  const std::size_t begin = points.size();
  if (first.form == compound || second.form == compound) return add_parts(first, second, query);
  if (second.form == plane) {
    const glm::dvec3 normal = second.convex.pose.axes[1];
    const double gap =
        glm::dot(first.convex.support(-normal) - second.convex.pose.centre, normal) - first.convex.radius;
    if (gap > reach) return gap;
    against_plane(first, second.convex.pose, query);
  } else if (second.form == bowl) {
    against_bowl(first, second, query);
  } else if (first.form == convex && second.form == convex) {
    const Separation nearest = separation_of(first.convex, second.convex, reach, query.margin);
    if (nearest.gap < reach) add_convex(first.convex, second.convex, nearest, query);
    // Boxes that are about to meet edge to edge may have no points yet.
    if (points.size() == begin) return nearest.gap;
  } else if (!add_hulls(first, second, query)) {
    if (second.form == convex) against_convex(first, second.convex, query);
    if (first.form == convex) against_mesh(first.convex, second, query);
    if (first.form == mesh && second.form == mesh) add_mesh_contacts(first, second, query, points);
  }
  // A mesh is searched only along the move.
  return first.form == mesh || second.form == mesh ? query.flush() : reach;
}

// The deepest point, the farthest from it, and the farthest on either side of the line through those two. A point
// counts for less the wider its gap, so that those which bear load come first.
std::span<const Separation> RigidPairSearch::take_manifold(std::span<Separation>& left) {
  std::iter_swap(left.begin(), std::ranges::min_element(left, {}, &Separation::gap));
  const Separation deepest = left[0];
  const auto alike = [&](const Separation& point) { return glm::dot(point.normal, deepest.normal) > 0.95; };
  const std::span set = left.first(std::partition(left.begin() + 1, left.end(), alike) - left.begin());
  left = left.subspan(set.size());
  if (set.size() <= 4) return set;

  const auto take = [&](std::size_t place, const auto& distance) {
    const auto worth = [&](const Separation& point) {
      return distance(point.place) - 20 * std::max(point.gap - std::max(deepest.gap, 0.0), 0.0);
    };
    std::iter_swap(&set[place], std::ranges::max_element(set.subspan(place), {}, worth));
  };
  const auto from_taken = [&](std::size_t count) {
    return [&, count](const glm::dvec3& place) {
      double least = std::numeric_limits<double>::infinity();
      for (const Separation& taken : set.first(count)) least = std::min(least, glm::distance(place, taken.place));
      return least;
    };
  };
  take(1, from_taken(1));
  const glm::dvec3 aside = direction_or(glm::cross(set[1].place - deepest.place, deepest.normal), glm::dvec3(0));
  for (const std::size_t place : {2, 3}) {
    take(place, [&](const glm::dvec3& at) {
      return (place == 2 ? 1 : -1) * glm::dot(at - deepest.place, aside) + 0.2 * from_taken(place)(at);
    });
  }
  return set.first(4);
}

}  // namespace wobble
