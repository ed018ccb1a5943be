#include "sim/collision/narrowphase/soft_feature.h"

#include "sim/model/tolerance.h"

namespace wobble {

std::optional<FeatureTouch> touch_of_ball(const RigidBody& body, const RigidPose& pose, const glm::dvec3& centre,
                                          const SurfacePoint& start, double radius, const glm::dvec3& path,
                                          double horizon) {
  const double length = glm::length(path);
  const double near = 0.25 * radius + 0.01 * body.inner_radius;
  SurfacePoint surface = start;
  double time = 0;
  for (int round = 0; round < 24 && length > 2 * near && surface.distance - radius > near; ++round) {
    const double closing = body.is_convex() ? -glm::dot(path, surface.normal) : length;
    if (!(surface.distance - radius < (1 - time) * closing)) {
      if (time > 0) return std::nullopt;
      break;
    }
    time += (surface.distance - radius) / closing;
    surface = body.surface_near(pose, centre + time * path, horizon);
  }
  const glm::dvec3 place = centre + time * path;
  // Off a mesh's surface its distance comes from a grid, which rounds an inner corner.
  if (body.facets && surface.distance > 0) {
    const glm::dvec3 away = place - pose.to_world(body.facets->mesh().nearest(pose.to_local(place)).point);
    surface = {glm::length(away), direction_or(away, surface.normal)};
  }
  return FeatureTouch{surface.normal,
                      surface.distance - time * glm::dot(path, surface.normal),
                      place,
                      {1, 0, 0},
                      0,
                      place - surface.distance * surface.normal};
}

void add_corner_touches(const TriangleMesh& mesh, const RigidPose& pose, const glm::dvec3& centre, double horizon,
                        std::vector<FeatureTouch>& touches) {
  const glm::vec3 local = pose.to_local(centre);
  const auto touch_at = [&](const Foot& foot) {
    const glm::dvec3 place = pose.to_world(foot.point);
    return FeatureTouch{
        direction_or(centre - place, glm::dvec3(0)), glm::distance(centre, place), centre, {1, 0, 0}, 0, place};
  };
  const auto is_another = [&](const Foot& foot) {
    const FeatureTouch own = touch_at(foot);
    return std::ranges::all_of(touches, [&](const FeatureTouch& known) {
      return glm::dot(own.normal, known.normal) < 0.95 &&
             glm::dot(own.foot - known.foot, known.normal) > tolerance::slop * own.distance;
    });
  };
  while (touches.size() < most_ball_touches) {
    const Foot foot = mesh.nearer({static_cast<float>(horizon * horizon), no_index, {}}, local, 0, is_another);
    if (foot.triangle == no_index) return;
    touches.push_back(touch_at(foot));
  }
}

// The distance from a convex body is convex along the edge, so its slope is bisected.
std::optional<FeatureTouch> touch_of_edge(const RigidBody& body, const RigidPose& pose,
                                          const std::array<glm::dvec3, 2>& ends,
                                          const std::array<SurfacePoint, 2>& at_ends, double horizon) {
  const glm::dvec3 edge = ends[1] - ends[0];
  const double length = glm::length(edge);
  const glm::dvec3 along = direction_or(edge, glm::dvec3(0));
  constexpr double level = 0.02;
  std::array slopes{glm::dot(at_ends[0].normal, along), glm::dot(at_ends[1].normal, along)};
  if (slopes[0] > -1e-6 || slopes[1] < 1e-6 || std::max(-slopes[0], slopes[1]) < level) return std::nullopt;
  std::array times{0.0, 1.0};
  std::array surfaces = at_ends;
  double time = 0;
  SurfacePoint surface{};
  for (int round = 0; round < (body.is_convex() ? 10 : 5); ++round) {
    // Where the two tangents cross. No point lies below that.
    const double span = length * (times[1] - times[0]);
    const double reach = (surfaces[0].distance - surfaces[1].distance + slopes[1] * span) / (slopes[1] - slopes[0]);
    const double bulge = body.is_convex() ? 0 : span / 4;
    if (surfaces[0].distance + slopes[0] * reach - bulge > horizon) return std::nullopt;
    time = std::lerp(times[0], times[1], std::clamp(reach / span, 0.05, 0.95));
    surface = body.surface_near(pose, ends[0] + time * edge, horizon + length);
    const double slope = glm::dot(surface.normal, along);
    if (std::abs(slope) < 1e-3) break;
    const std::size_t side = slope > 0 ? 1 : 0;
    std::tie(times[side], slopes[side], surfaces[side]) = std::tuple(time, slope, surface);
    // At a kink, the normal is the blend of the two sides' that lies across the edge.
    surface.normal = direction_or(slopes[1] * surfaces[0].normal - slopes[0] * surfaces[1].normal, glm::dvec3(0));
  }
  if (surface.distance > horizon || surface.normal == glm::dvec3(0)) return std::nullopt;
  return FeatureTouch{surface.normal, surface.distance, ends[0] + time * edge, {1 - time, time, 0}};
}

void add_touches_of_triangle(const RigidBody& body, const RigidPose& pose, const std::array<glm::dvec3, 3>& corners,
                             bool of_solid, double horizon, std::vector<FeatureTouch>& touches) {
  const glm::dvec3 area = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
  const glm::dvec3 front = direction_or(area, glm::dvec3(0));
  if (front == glm::dvec3(0)) return;
  const auto offer = [&](const glm::dvec3& tip, const glm::dvec3& normal, Index number) {
    const double distance = glm::dot(corners[0] - tip, normal);
    if (distance > horizon) return;
    glm::dvec3 weights;
    for (int k = 0; k < 3; ++k)
      weights[k] =
          glm::dot(glm::cross(corners[(k + 1) % 3] - tip, corners[(k + 2) % 3] - tip), area) / glm::dot(area, area);
    if (!(std::min({weights.x, weights.y, weights.z}) > 1e-6)) return;
    // A tip beyond the triangle has pierced it only if the triangle lies in the body there.
    const glm::dvec3 foot = tip + distance * normal;
    if (distance < -horizon / 4 && body.surface_near(pose, foot, horizon).distance > horizon / 4) return;
    touches.push_back({normal, distance, foot, weights, number});
  };
  if (!body.facets) {
    const glm::dvec3 normal = of_solid || glm::dot(pose.centre - corners[0], front) > 0 ? -front : front;
    const Face face = body.convex_at(pose).face_toward(normal);
    for (Index k = 0; k < face.count; ++k) offer(face.corners[k], normal, k);
    return;
  }
  const glm::dvec3 middle = (corners[0] + corners[1] + corners[2]) / 3.0;
  double reach = 0;
  for (const glm::dvec3& corner : corners) reach = std::max(reach, glm::distance(corner, middle) + horizon);
  const glm::vec3 seen = pose.to_local(middle);
  if (body.facets->least_distance(seen) > reach) return;
  const glm::dvec3 own_front = front * pose.axes;
  const glm::vec3 plane = own_front;
  for (Index k = 0; k < body.tips.size(); ++k) {
    const glm::vec3 line = body.tips[k].place - seen;
    if (std::abs(glm::dot(line, plane)) > horizon || glm::dot(line, line) > reach * reach) continue;
    for (const double side : {-1, 1}) {
      if ((side < 0 || !of_solid) &&
          body.facets->excess(body.tips[k].vertex, body.tips[k].vertex, side * own_front, body.facets->mesh(), 0) < 0.1)
        offer(pose.to_world(body.tips[k].place), side * front, k);
    }
  }
}

}  // namespace wobble
