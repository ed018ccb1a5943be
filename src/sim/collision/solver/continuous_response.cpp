#include "sim/collision/solver/continuous_response.h"

#include <algorithm>

namespace wobble {
namespace {

constexpr int most_rounds = 200;
constexpr Index none = ~Index{0};

// Conservative advancement. Gives the nearest points just before the pair would close its last gap, if it would.
std::optional<Proximity> first_touch(const Contact& contact, const Points& points) {
  const bool with_triangle = contact.pair.with_triangle;
  const float limit = std::min(tuning::last_gap * contact.thickness, 0.98F * contact.nearest.distance);
  Quad points_now;
  Quad moves;
  const Index origin = contact.pair.points[0];
  for (std::size_t k = 0; k < 4; ++k) {
    points_now[k] = xyz(points.position[contact.pair.points[k]] - points.position[origin]);
    moves[k] = xyz(points.displacement[contact.pair.points[k]] - points.displacement[origin]);
  }
  for (int advance = 0;; ++advance) {
    // The gap along a fixed normal is concave in time, so it stays above the line between its two ends.
    const auto [nearest, gap] = measure(points_now, moves, with_triangle);
    if (nearest.distance < 1.01F * limit || advance == 16) return nearest;
    if (gap >= limit) return std::nullopt;
    const float fraction = std::clamp((nearest.distance - limit) / (nearest.distance - gap), 0.0F, 1.0F);
    for (std::size_t k = 0; k < 4; ++k) {
      points_now[k] += fraction * moves[k];
      moves[k] *= 1 - fraction;
    }
  }
}

}  // namespace

Index ContinuousResponse::zone_of(Index point, const Points& points) {
  if (zones_[point].parent == none) {
    const float inverse_mass = points.position[point].w;
    zones_[point] = {point, inverse_mass > 0 ? 1 / inverse_mass : 1, inverse_mass == 0,
                     xyz(points.displacement[point])};
    members_.push_back(point);
  }
  while (zones_[point].parent != point) point = zones_[point].parent = zones_[zones_[point].parent].parent;
  return point;
}

bool ContinuousResponse::join(const PrimitivePair& pair, const Points& points) {
  bool joined = false;
  for (const Index point : pair.points) {
    Zone* kept = &zones_[zone_of(pair.points[0], points)];
    Zone* other = &zones_[zone_of(point, points)];
    if (kept == other) continue;
    if (other->fixed) std::swap(kept, other);
    if (kept->fixed == other->fixed) {
      kept->mass += other->mass;
      kept->movement += other->mass / kept->mass * (other->movement - kept->movement);
    }
    other->parent = kept->parent;
    joined = true;
  }
  return joined;
}

bool ContinuousResponse::prevent_crossing(const Substep& s, ContactSearch& search,
                                          std::span<const CapsuleProxy> proxies, Points& points) {
  for (int round = 0; round < most_rounds; ++round) {
    search.find(s, points, proxies, tuning::last_gap, threats_);
    if (round == tuning::impulse_rounds) {
      zones_.assign(points.position.size(), {.parent = none});
      members_.clear();
    }
    bool changed = false;
    for (const Contact& threat : threats_) {
      const std::optional<Proximity> touch = first_touch(threat, points);
      if (!touch) continue;
      if (round >= tuning::impulse_rounds) {
        changed = join(threat.pair, points) || changed;
        continue;
      }
      // Leaves them a little farther apart than the limit, so that the next round finds them safe.
      const float start = glm::dot(relative(threat.pair, touch->weights, points.position), touch->normal);
      const float end = start + glm::dot(relative(threat.pair, touch->weights, points.displacement), touch->normal);
      const float opening = std::min(0.02F * threat.thickness, tuning::gap_opening_speed * s.h);
      const float wanted = std::min(1.6F * tuning::last_gap * threat.thickness, threat.nearest.distance + opening);
      separate(threat.pair, touch->weights, std::max(wanted - end, 0.0F) * touch->normal, points.position,
               points.displacement);
      changed = true;
    }
    if (!changed) return round > 0;
    for (std::size_t k = 0; round >= tuning::impulse_rounds && k < members_.size(); ++k) {
      if (points.position[members_[k]].w > 0)
        points.displacement[members_[k]] = entry(zones_[zone_of(members_[k], points)].movement);
    }
  }
  return true;
}

}  // namespace wobble
