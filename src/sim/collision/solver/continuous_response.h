// The last correction of a substep's displacement: it stops every pair that would cross.
#pragma once

#include "sim/collision/broadphase/contact_search.h"

namespace wobble {

// The first side's value less the second's, at the nearest points.
inline glm::vec3 relative(const PrimitivePair& pair, const glm::vec4& weights, const Field& field) {
  const auto& [a, b, c, d] = pair.points;
  return xyz(weights.x * field[a] + weights.y * field[b] + weights.z * field[c] + weights.w * field[d]);
}

// Adds `change` to that, shared by inverse mass, which conserves momentum.
inline void separate(const PrimitivePair& pair, const glm::vec4& weights, const glm::vec3& change,
                     const Field& position, Field& field) {
  const auto& [a, b, c, d] = pair.points;
  const glm::vec4 inverse_mass(position[a].w, position[b].w, position[c].w, position[d].w);
  const glm::vec4 moves_per_impulse = weights * inverse_mass;
  // Where the nearest point is almost a pinned one, a free corner would have to move without bound.
  const float least = 0.05F * std::max(std::min(inverse_mass.x, inverse_mass.w),
                                       std::abs(moves_per_impulse.x) + std::abs(moves_per_impulse.y) +
                                           std::abs(moves_per_impulse.z) + std::abs(moves_per_impulse.w));
  const glm::vec4 impulse = entry(change / std::max(std::max(glm::dot(weights, moves_per_impulse), least), 1e-30F));
  field[a] += moves_per_impulse.x * impulse;
  field[b] += moves_per_impulse.y * impulse;
  field[c] += moves_per_impulse.z * impulse;
  field[d] += moves_per_impulse.w * impulse;
}

// Pairs that would still meet get an inelastic impulse, for a few rounds. Any left are joined into groups that move as
// one, which cannot cross themselves (the impact zones of Provot 1997 and Bridson et al. 2002, here without turning).
class ContinuousResponse {
 public:
  // Returns whether it changed any displacement.
  bool prevent_crossing(const Substep& s, ContactSearch& search, std::span<const CapsuleProxy> proxies, Points& points);

 private:
  struct Zone {
    Index parent;
    float mass;  // kg, or the number of its fixed points if it has any
    bool fixed;
    glm::vec3 movement;  // m
  };

  Index zone_of(Index point, const Points& points);
  bool join(const PrimitivePair& pair, const Points& points);

  std::vector<Contact> threats_;
  std::vector<Zone> zones_;
  std::vector<Index> members_;
};

}  // namespace wobble
