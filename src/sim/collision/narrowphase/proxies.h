// What meets surfaces and ropes without being one: loose particles, and the corners and edges of colliders. Those of
// meshes have their own search.
#pragma once

#include "sim/integrators/substep.h"

namespace wobble {

// The particles, and after them the colliders' points, which nothing moves.
struct Points {
  Field position;  // w is the inverse mass
  Field displacement;

  // Where the points of a collider end, counted after the particles, and its number.
  std::vector<std::array<Index, 2>> owners;
  void end_collider(const Collider& collider, std::size_t particles) {
    owners.push_back({static_cast<Index>(position.size() - particles), collider.number});
  }
};

// The points of a round collider that turns. Its surface moves by roll × the normal more than they do.
struct RollingPoints {
  Range points;
  glm::vec3 roll;  // m, in one substep
};

// A ball, or a segment with round ends.
struct CapsuleProxy {
  std::array<Index, 2> ends{};
  float radius = 0;                    // m
  const Collider* collider = nullptr;  // Null for a particle.
  Source source = 0;
  float bulge_radius = 0;  // m, of the collider's curvature there
};

// Fills the lists for this substep. What is rounder than `coarseness` is left out.
void gather_proxies(const Substep& s, std::span<const PlacedCollider> colliders, float coarseness, Points& points,
                    std::vector<CapsuleProxy>& proxies, std::vector<RollingPoints>& rolling);

}  // namespace wobble
