#include "sim/collision/narrowphase/proxies.h"

#include <numbers>

namespace wobble {
namespace {

// Only where a collider is convex can it reach between a surface's particles.
void add_features(const PlacedCollider& placed, float coarseness, Points& points, std::vector<CapsuleProxy>& proxies) {
  const Collider& collider = *placed.collider;
  const auto first = static_cast<Index>(points.position.size());
  const float radius = collider.shape == Shape::bowl ? 0 : collider.radius;
  const auto add_segment = [&](Index a, Index b) {
    if (radius <= coarseness) proxies.push_back({{first + a, first + b}, radius, &collider, 0, radius});
  };
  const auto add_point = [&](const glm::vec3& local) {
    const auto index = static_cast<Index>(points.position.size()) - first;
    points.position.push_back(entry(placed.to_world(local)));
    points.displacement.push_back(entry(placed.move_of(local, glm::vec3(0))));
    add_segment(index, index);
  };
  if (collider.shape == Shape::sphere) {
    add_point(glm::vec3(0));
  } else if (collider.shape == Shape::capsule) {
    add_point(-collider.half_size);
    add_point(collider.half_size);
    add_segment(0, 1);
  } else if (collider.shape == Shape::box) {
    for (Index corner = 0; corner < 8; ++corner) {
      add_point(collider.half_size * (2.0F * glm::vec3(corner & 1U, corner >> 1U & 1U, corner >> 2U) - 1.0F));
      for (const Index bit : {1U, 2U, 4U}) {
        if ((corner & bit) != 0) add_segment(corner - bit, corner);
      }
    }
  } else if (collider.shape == Shape::bowl) {
    constexpr Index sides = 48;
    for (Index side = 0; side < sides; ++side) {
      const float angle = 2 * std::numbers::pi_v<float> * static_cast<float>(side) / sides;
      add_point(collider.radius * glm::vec3(std::cos(angle), 0, std::sin(angle)));
      add_segment(side, (side + 1) % sides);
    }
  }
}

}  // namespace

void gather_proxies(const Substep& s, std::span<const PlacedCollider> colliders, float coarseness, Points& points,
                    std::vector<CapsuleProxy>& proxies, std::vector<RollingPoints>& rolling) {
  const Particles& particles = s.particles;
  const auto count = static_cast<std::ptrdiff_t>(particles.count);
  points.position.assign(particles.position.begin(), particles.position.begin() + count);
  points.displacement.assign(s.displacement.begin(), s.displacement.begin() + count);
  proxies.clear();
  const auto add_balls = [&](Range range, float thicker_than) {
    for (auto i = static_cast<Index>(range.begin); i < range.end; ++i) {
      const SourceTraits& traits = s.model.sources[particles.source[i]];
      if (traits.collides && !traits.tracer && particles.radius[i] > thicker_than)
        proxies.push_back({{i, i}, particles.radius[i], nullptr, particles.source[i]});
    }
  };
  for (const BodyShape& body : s.model.topology->bodies) {
    if (body.triangles.empty() && !body.rigid)
      add_balls(body.particles, body.is_loose() ? -1 : particles.radius[body.particles.begin]);  // or a rope's weight
  }
  add_balls({s.model.topology->start.count, particles.count}, -1);
  rolling.clear();
  points.owners.clear();
  for (const PlacedCollider& placed : colliders) {
    const std::size_t first = points.position.size();
    add_features(placed, coarseness, points, proxies);
    points.end_collider(*placed.collider, particles.count);
    const bool round = placed.collider->shape == Shape::sphere || placed.collider->shape == Shape::capsule;
    if (round && placed.turn() != glm::vec3(0))
      rolling.push_back({{first, points.position.size()}, placed.collider->radius * placed.turn()});
  }
}

}  // namespace wobble
