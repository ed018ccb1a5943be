#include <algorithm>
#include <limits>
#include <optional>
#include <tuple>

#include "sim/collision/narrowphase/convex_pair.h"
#include "sim/model/tolerance.h"

namespace wobble {
namespace {

// Up to four points of the first core less the second, and the nearest point to the origin among their blends.
class Simplex {
 public:
  glm::dvec3 nearest{0};
  glm::dvec3 on_first{0};

  // Keeps only the points that the nearest one needs, of which the new one is one. False if it holds the origin.
  bool add(const glm::dvec3& point, const glm::dvec3& first) {
    Blend best{.point = point};
    const auto offer = [&](const Blend& blend) {
      if (glm::dot(blend.point, blend.point) < glm::dot(best.point, best.point)) best = blend;
    };
    std::array<glm::dvec3, 3> edges{};
    for (std::size_t i = 0; i < count_; ++i) {
      edges[i] = points_[i] - point;
      const double t = -glm::dot(point, edges[i]) / glm::dot(edges[i], edges[i]);
      if (t > 0 && t < 1) offer({point + t * edges[i], 1, {i}, {t}});
      for (std::size_t j = 0; j < i; ++j) {
        const glm::dvec3 n = glm::cross(edges[i], edges[j]);
        const double u = glm::dot(glm::cross(edges[j], point), n) / glm::dot(n, n);
        const double v = glm::dot(glm::cross(point, edges[i]), n) / glm::dot(n, n);
        if (u > 0 && v > 0 && u + v < 1) offer({glm::dot(point, n) / glm::dot(n, n) * n, 2, {i, j}, {u, v}});
      }
    }
    if (count_ == 3) {
      const glm::dmat3 frame(edges[0], edges[1], edges[2]);
      const double volume = std::abs(glm::determinant(frame));
      if (volume > 1e-12 * glm::length(edges[0]) * glm::length(edges[1]) * glm::length(edges[2])) {
        const glm::dvec3 w = glm::inverse(frame) * -point;
        if (w.x >= 0 && w.y >= 0 && w.z >= 0 && w.x + w.y + w.z <= 1) return false;
      }
    }
    const Simplex old = *this;
    nearest = best.point;
    on_first = first;
    for (count_ = 0; count_ < best.count; ++count_) {
      points_[count_] = old.points_[best.kept[count_]];
      firsts_[count_] = old.firsts_[best.kept[count_]];
      on_first += best.weights[count_] * (firsts_[count_] - first);
    }
    points_[count_] = point;
    firsts_[count_++] = first;
    return true;
  }

 private:
  struct Blend {
    glm::dvec3 point;
    std::size_t count = 0;
    std::array<std::size_t, 2> kept{};
    std::array<double, 2> weights{};
  };

  std::array<glm::dvec3, 3> points_{}, firsts_{};
  std::size_t count_ = 0;
};

// Empty if the cores meet.
std::optional<Separation> core_distance(const Convex& first, const Convex& second, double horizon) {
  const double radii = first.radius + second.radius;
  Simplex simplex;
  glm::dvec3 way = direction_or(first.pose.centre - second.pose.centre, {0, 1, 0});
  Separation best{way, std::numeric_limits<double>::infinity(), first.pose.centre};
  for (int round = 0; round < 40; ++round) {
    const glm::dvec3 on_first = first.support(-way);
    const glm::dvec3 point = on_first - second.support(way);
    const double least = glm::dot(point, way) - radii;
    if (least > horizon) return Separation{way, least, on_first - first.radius * way};
    if (best.gap - least < 1e-6 * (least + radii)) break;
    if (!simplex.add(point, on_first)) return std::nullopt;
    const double distance = glm::length(simplex.nearest);
    if (!(distance > 1e-7 * glm::length(point))) return std::nullopt;
    if (!(distance - radii < best.gap)) break;
    way = simplex.nearest / distance;
    best = {way, distance - radii, simplex.on_first - first.radius * way};
  }
  return best;
}

// The normals of its faces, and the directions of its edges, as seen from a point.
struct Directions {
  std::array<glm::dvec3, 3> normals{}, edges{};

  Directions(const Convex& shape, const glm::dvec3& from) {
    const glm::dmat3& axes = shape.pose.axes;
    if (shape.kind == ConvexKind::box) {
      normals = edges = {axes[0], axes[1], axes[2]};
    } else if (shape.kind == ConvexKind::triangle) {
      normals[0] = glm::cross(axes[0], axes[1]);
      edges = {axes[1] - axes[0], axes[2] - axes[1], axes[0] - axes[2]};
    } else {
      edges = {axes[1], glm::cross(axes[1], from - shape.pose.centre)};
      normals = {axes[1], glm::cross(axes[1], edges[1]), any_across(axes[1])};
    }
  }
};

// The way of least overlap among those that two polyhedra can have. For a cylinder it is a way out, if not the least.
Separation least_overlap(const Convex& first, const Convex& second) {
  Separation best{{0, 1, 0}, -std::numeric_limits<double>::infinity(), first.pose.centre};
  const auto offer = [&](const glm::dvec3& direction, double penalty) {
    if (!(glm::dot(direction, direction) > 1e-24)) return;
    for (const double sign : {1, -1}) {
      const glm::dvec3 n = sign * glm::normalize(direction);
      const glm::dvec3 place = first.support(-n) - first.radius * n;
      const double gap = glm::dot(place - second.support(n), n) - second.radius;
      if (gap - penalty * std::abs(gap) > best.gap) best = {n, gap, place};
    }
  };
  const Directions a(first, second.pose.centre);
  const Directions b(second, first.pose.centre);
  for (const Directions* side : {&b, &a}) {
    for (const glm::dvec3& normal : side->normals) offer(normal, 0);
  }
  for (const glm::dvec3& u : a.edges) {
    for (const glm::dvec3& v : b.edges) offer(glm::cross(u, v), 0.05);
  }
  return best;
}

// A face is preferred to an edge, and the earlier face to the later, so that rounding does not change the choice.
Separation between_boxes(const Convex& first, const Convex& second, double horizon) {
  const glm::dvec3 line = first.pose.centre - second.pose.centre;
  const glm::dvec3& a = first.half_size;
  const glm::dvec3& b = second.half_size;
  const double scale = std::min({a.x, a.y, a.z, b.x, b.y, b.z});
  const glm::dvec3 seen = line * second.pose.axes;
  const glm::dmat3 turn = glm::transpose(second.pose.axes) * first.pose.axes;
  const glm::dmat3 spans(glm::abs(turn[0]), glm::abs(turn[1]), glm::abs(turn[2]));
  const glm::dvec3 by_second = glm::abs(seen) - b - spans * a;
  const glm::dvec3 by_first = glm::abs(seen * turn) - a - b * spans;
  glm::dvec3 best = second.pose.axes[0];
  double widest = by_second[0];
  double most_aligned = 0;
  for (int k = 1; k < 3; ++k) {
    if (by_second[k] > widest) std::tie(best, widest) = std::pair(second.pose.axes[k], by_second[k]);
  }
  for (int k = 0; k < 3; ++k) {
    if (by_first[k] > widest + 1e-4 * scale) std::tie(best, widest) = std::pair(first.pose.axes[k], by_first[k]);
    most_aligned = std::max({most_aligned, spans[k].x, spans[k].y, spans[k].z});
  }
  // Where two edges are parallel, all the directions across edges are those of faces.
  for (int i = 0; i < 3 && widest <= horizon && most_aligned < 1 - 2e-6; ++i) {
    for (int j = 0; j < 3; ++j) {
      const int i1 = (i + 1) % 3;
      const int i2 = (i + 2) % 3;
      const int j1 = (j + 1) % 3;
      const int j2 = (j + 2) % 3;
      const double gap = std::abs(seen[j1] * turn[i][j2] - seen[j2] * turn[i][j1]) - a[i1] * spans[i2][j] -
                         a[i2] * spans[i1][j] - b[j1] * spans[i][j2] - b[j2] * spans[i][j1];
      const double sine = std::sqrt(1 - turn[i][j] * turn[i][j]);
      if (gap <= (widest + 2e-3 * scale) * sine) continue;
      widest = gap / sine;
      best = glm::cross(first.pose.axes[i], second.pose.axes[j]) / sine;
    }
  }
  if (glm::dot(best, line) < 0) best = -best;
  return {best, widest, widest < 0 ? first.support(-best) : first.pose.centre};
}

// The same size, with the edges of a box or a cylinder rounded, so that its core is clear of what it touches.
Convex with_round_edges(const Convex& shape, double radius) {
  if (shape.kind != ConvexKind::box && shape.kind != ConvexKind::cylinder) return shape;
  const double rounding = std::min({radius, shape.half_size.x / 2, shape.half_size.y / 2, shape.half_size.z / 2});
  return {shape.kind, shape.pose, shape.half_size - rounding, rounding};
}

// Rounded edges lean the normal of what lies on a face near its border. The face then parts the true shapes better.
Separation prefer_faces(const Convex& first, const Convex& second, Separation rounded) {
  const auto gap_along = [&](const glm::dvec3& n) { return glm::dot(first.support(-n) - second.support(n), n); };
  for (const Convex* shape : {&second, &first}) {
    for (int k = 0; k < 3 && shape->kind != ConvexKind::triangle; ++k) {
      const double cosine = glm::dot(shape->pose.axes[k], rounded.normal);
      if (std::abs(cosine) < 0.9 || std::abs(cosine) > 1 - 1e-9 || (shape->kind != ConvexKind::box && k != 1)) continue;
      const glm::dvec3 normal = std::copysign(1.0, cosine) * shape->pose.axes[k];
      const double gap = gap_along(normal);
      if (!(gap > gap_along(rounded.normal))) continue;
      // The side of a cylinder touches straight below its axis.
      const Convex& lying = shape == &second ? first : second;
      const glm::dvec3 axis = lying.pose.axes[1];
      const glm::dvec3 aside = direction_or(glm::cross(axis, normal), glm::dvec3(0));
      const bool on_side = lying.kind == ConvexKind::cylinder && std::abs(glm::dot(axis, normal)) < 0.7;
      return {normal, gap, rounded.place - (on_side ? glm::dot(rounded.place - lying.pose.centre, aside) : 0) * aside};
    }
  }
  return rounded;
}

// Its edges cannot be rounded. A smaller copy shows the way apart, and the whole shapes are then measured from a little
// way off along that.
Separation with_polyhedron(const Convex& first, const Convex& second, double horizon, double slop) {
  const auto gap_along = [&](const glm::dvec3& n) {
    return glm::dot(first.support(-n) - second.support(n), n) - first.radius - second.radius;
  };
  const auto shrunk = [](Convex shape) {
    if (shape.polyhedron != nullptr) shape.pose.axes *= 1 - tolerance::rigid_margin;
    return shape;
  };
  const std::optional<Separation> guess =
      core_distance(shrunk(first), shrunk(second), std::numeric_limits<double>::infinity());
  glm::dvec3 way = guess ? guess->normal : direction_or(first.pose.centre - second.pose.centre, {0, 1, 0});
  Separation best{way, gap_along(way), first.pose.centre};
  // At an edge or a corner that way lies between two or three faces, and the first to be found may not be the nearest.
  for (int round = 0; round < 3 && best.gap <= horizon; ++round) {
    const glm::dvec3 shift = std::max(slop / 10 - gap_along(way), 0.0) * way;
    Convex moved = first;
    moved.pose.centre += shift;
    const Separation apart = core_distance(moved, second, std::numeric_limits<double>::infinity())
                                 .value_or(Separation{way, 0, moved.support(-way)});
    if (const double gap = gap_along(apart.normal); round == 0 || gap > best.gap)
      best = {apart.normal, gap, apart.place - shift};
    way -= glm::dot(way, apart.normal) * apart.normal;
    if (best.gap > -slop || glm::length(way) < 1e-6) break;
    way = glm::normalize(way);
  }
  return best;
}

}  // namespace

Separation separation_of(const Convex& first, const Convex& second, double horizon, double rounding) {
  if (first.kind == ConvexKind::box && second.kind == ConvexKind::box) return between_boxes(first, second, horizon);
  if (first.polyhedron != nullptr || second.polyhedron != nullptr)
    return with_polyhedron(first, second, horizon, rounding * tolerance::rigid_slop / tolerance::rigid_margin);
  if (first.kind == ConvexKind::sphere && second.kind != ConvexKind::triangle) {
    const auto [distance, normal] = second.surface_near(first.pose.centre);
    return {normal, distance - first.radius, first.pose.centre - first.radius * normal};
  }
  if (second.kind == ConvexKind::sphere && first.kind != ConvexKind::triangle) {
    const auto [distance, normal] = first.surface_near(second.pose.centre);
    return {-normal, distance - second.radius, second.pose.centre - distance * normal};
  }
  const bool sharp = first.radius + second.radius == 0;
  const std::optional<Separation> apart =
      sharp ? core_distance(with_round_edges(first, rounding), with_round_edges(second, rounding), horizon)
            : core_distance(first, second, horizon);
  if (!apart) return least_overlap(first, second);
  return sharp && apart->gap < horizon ? prefer_faces(first, second, *apart) : *apart;
}

}  // namespace wobble
