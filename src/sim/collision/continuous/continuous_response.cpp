#include "sim/collision/continuous/continuous_response.h"

#include <algorithm>
#include <utility>

namespace wobble {

Index ContinuousResponse::zone_of(Index point, const Points& points) {
  if (zones_[point].parent == no_index) {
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

// Each round that finds a pair joins two zones, so the rounds come to an end.
void ContinuousResponse::prevent_crossing(const Substep& s, SurfaceSearch& search) {
  Points& points = search.points;
  std::copy_n(s.displacement.begin(), s.particles.count, points.displacement.begin());
  members_.clear();
  for (bool joined = true; std::exchange(joined, false);) {
    search.find_threats(s, threats_);
    for (const NearPair& threat : threats_) {
      const float limit = std::min(tuning::last_gap * threat.thickness, 0.98F * threat.nearest.distance);
      if (!first_touch(threat.pair, limit, points.position, points.displacement)) continue;
      if (members_.empty()) zones_.assign(points.position.size(), {.parent = no_index});
      joined = join(threat.pair, points) || joined;
    }
    for (const Index i : members_) {
      if (points.position[i].w > 0) points.displacement[i] = entry(zones_[zone_of(i, points)].movement);
    }
  }
  for (const Index i : members_) {
    if (i >= s.particles.count) continue;
    s.next_velocity[i] += (points.displacement[i] - s.displacement[i]) / s.h;
    s.displacement[i] = points.displacement[i];
  }
}

}  // namespace wobble
