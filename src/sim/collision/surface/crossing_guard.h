// The last word on a substep's displacement: nothing that is apart comes to touch.
#pragma once

#include "sim/collision/surface/contact_search.h"

namespace wobble {

// The first side's value less the second's, at the nearest points.
inline glm::vec3 relative(const Encounter& encounter, const glm::vec4& weights, const Field& field) {
  const auto& [a, b, c, d] = encounter.points;
  return xyz(weights.x * field[a] + weights.y * field[b] + weights.z * field[c] + weights.w * field[d]);
}

// Adds `change` to that, shared by inverse mass, which conserves momentum.
inline void separate(const Encounter& encounter, const glm::vec4& weights, const glm::vec3& change,
                     const Field& position, Field& field) {
  const auto& [a, b, c, d] = encounter.points;
  const glm::vec4 inverse_mass(position[a].w, position[b].w, position[c].w, position[d].w);
  const glm::vec4 shares = weights * inverse_mass;
  // Where the nearest point is almost a pinned one, a free corner would have to move without bound.
  const float least =
      0.05F * std::max(std::min(inverse_mass.x, inverse_mass.w),
                       std::abs(shares.x) + std::abs(shares.y) + std::abs(shares.z) + std::abs(shares.w));
  const glm::vec4 impulse = entry(change / std::max(std::max(glm::dot(weights, shares), least), 1e-30F));
  field[a] += shares.x * impulse;
  field[b] += shares.y * impulse;
  field[c] += shares.z * impulse;
  field[d] += shares.w * impulse;
}

// Pairs that would still meet get an inelastic impulse, for a few rounds. Any left are joined into groups that move as
// one, which cannot cross themselves (the impact zones of Provot 1997 and Bridson et al. 2002, here without turning).
class CrossingGuard {
 public:
  // Returns whether it changed any displacement.
  bool prevent_crossing(const Substep& s, ContactSearch& search, std::span<const Probe> probes, Points& points);

 private:
  struct Zone {
    Index parent;
    float mass;  // kg, or the number of its fixed points if it has any
    bool fixed;
    glm::vec3 movement;  // m
  };

  Index zone_of(Index point, const Points& points);
  bool join(const Encounter& encounter, const Points& points);

  std::vector<Contact> threats_;
  std::vector<Zone> zones_;
  std::vector<Index> members_;
};

}  // namespace wobble
