#include <algorithm>
#include <limits>
#include <span>

#include "sim/collision/narrowphase/convex_pair.h"
#include "sim/model/tolerance.h"

namespace wobble {
namespace {

constexpr double steepest_face = 0.3;  // The cosine between a face's normal and the contact's.

// A polygon, a segment or a point, as it is cut down (Sutherland and Hodgman).
class Clipped {
 public:
  explicit Clipped(const Face& face) : count_(face.count), closed_(face.count > 2) {
    std::copy_n(face.corners.begin(), count_, lists_[0].begin());
  }

  std::span<const glm::dvec3> corners() const { return std::span(lists_[current_]).first(count_); }

  // Keeps what lies on the side that `inward` points to.
  void cut(const glm::dvec3& point, const glm::dvec3& inward) {
    const std::span old = corners();
    std::array<double, 18> heights;  // Each is set before it is read.
    bool whole = true;
    for (std::size_t k = 0; k < old.size(); ++k) whole &= (heights[k] = glm::dot(old[k] - point, inward)) >= 0;
    if (whole) return;
    auto& kept = lists_[current_ = 1 - current_];
    count_ = 0;
    for (std::size_t k = 0; k < old.size() && count_ + 2 <= kept.size(); ++k) {
      const std::size_t next = k + 1 < old.size() ? k + 1 : 0;
      if (heights[k] >= 0) kept[count_++] = old[k];
      if ((heights[k] >= 0) != (heights[next] >= 0) && (closed_ || k == 0))
        kept[count_++] = old[k] + heights[k] / (heights[k] - heights[next]) * (old[next] - old[k]);
    }
  }

 private:
  std::array<std::array<glm::dvec3, 18>, 2> lists_;
  std::size_t current_ = 0;
  std::size_t count_;
  bool closed_;
};

// m, half of it. A triangle is part of something else.
double thickness_of(const Convex& shape) {
  if (shape.kind == ConvexKind::triangle) return std::numeric_limits<double>::infinity();
  return std::min({shape.half_size.x, shape.half_size.y, shape.half_size.z}) + shape.radius;
}

// Only segments that lie side by side touch in more than a point.
void add_segment_contacts(const Face& first, const Face& second, const glm::dvec3& normal, double margin,
                          std::vector<Separation>& points) {
  const glm::dvec3 line = second.corners[1] - second.corners[0];
  const glm::dvec3 own = first.corners[1] - first.corners[0];
  if (std::abs(glm::dot(line, own)) <= 0.998 * glm::length(line) * glm::length(own) ||
      std::abs(glm::dot(line, normal)) > 0.1 * glm::length(line))
    return;
  Clipped common(first);
  common.cut(second.corners[0], line);
  common.cut(second.corners[1], -line);
  for (const glm::dvec3& corner : common.corners()) {
    const glm::dvec3 away = corner - second.corners[0];
    const double gap = glm::dot(away - glm::dot(away, line) / glm::dot(line, line) * line, normal);
    if (gap < margin) points.push_back({normal, gap, corner});
  }
}

}  // namespace

Face leading_face(const Convex& shape, const glm::dvec3& direction, const glm::dvec3& turn) {
  const bool is_end = shape.kind == ConvexKind::cylinder && std::abs(glm::dot(shape.pose.axes[1], direction)) > 0.9;
  return shape.face_toward(
      is_end || shape.polyhedron != nullptr ? glm::normalize(direction - glm::cross(turn, direction)) : direction);
}

void add_face_contacts(const Convex& first, const Convex& second, glm::dvec3 normal, const glm::dvec3& turn,
                       double margin, std::vector<Separation>& points) {
  const Face own = leading_face(first, -normal, turn);
  const Face other = leading_face(second, normal, -turn);
  if (own.count == 2 && other.count == 2) return add_segment_contacts(own, other, normal, margin, points);
  const double own_cosine = -glm::dot(own.normal, normal);
  const double other_cosine = glm::dot(other.normal, normal);
  const bool on_second = other_cosine >= own_cosine;
  const Face& reference = on_second ? other : own;
  const Face& incident = on_second ? own : other;
  if (std::max(own_cosine, other_cosine) < steepest_face) return;
  if (std::max(own_cosine, other_cosine) > same_direction) normal = on_second ? other.normal : -own.normal;

  Clipped common(incident);
  const auto& corners = reference.corners;
  const double turning = glm::dot(glm::cross(corners[1] - corners[0], corners[2] - corners[1]), normal);
  const glm::dvec3 up = turning < 0 ? -normal : normal;
  for (std::size_t k = 0; k < reference.count; ++k)
    common.cut(corners[k], glm::cross(up, corners[k + 1 < reference.count ? k + 1 : 0] - corners[k]));
  const double slope = 1 / std::abs(glm::dot(reference.normal, normal));
  for (const glm::dvec3& corner : common.corners()) {
    const double gap = slope * glm::dot(corner - corners[0], reference.normal);
    if (gap < margin) points.push_back({normal, gap, on_second ? corner : corner + gap * normal});
  }
}

void add_contacts(const Convex& first, const Convex& second, const Separation& nearest, const glm::dvec3& turn,
                  double margin, std::vector<Separation>& points) {
  const std::size_t begin = points.size();
  if (first.kind != ConvexKind::sphere && second.kind != ConvexKind::sphere)
    add_face_contacts(first, second, nearest.normal, turn, margin, points);
  double least = std::numeric_limits<double>::infinity();
  for (const Separation& point : std::span(points).subspan(begin)) least = std::min(least, point.gap);
  // The faces can miss the nearest points: at a corner, or where a rim bulges beyond its octagon. Two boxes that are
  // apart have only a bound on their gap, and no such points.
  const bool boxes = first.kind == ConvexKind::box && second.kind == ConvexKind::box;
  const double size = std::min(thickness_of(first), thickness_of(second));
  if (boxes ? points.size() == begin && nearest.gap < 0 : nearest.gap < least - tolerance::slop * size)
    points.push_back(nearest);
}

}  // namespace wobble
