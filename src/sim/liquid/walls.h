// Colliders and rigid bodies as a liquid sees them: for each particle near one, the tangent plane at the nearest point.
#pragma once

#include "sim/forces/rigid_states.h"

namespace wobble {

// A rigid body's move in a substep: a shift in supports, and a turn in rad.
struct RigidMove {
  glm::vec3 shift{0}, turn{0};
};

// Sums over the part of a rigid body that a liquid presses on.
struct Wetting {
  float area = 0;
  float force = 0;      // Of the area times the pressure,
  float mass = 0;       // the density,
  glm::vec3 moment{0};  // the arm,
  glm::vec3 inward{0};  // and the inward normal.
  glm::vec2 under{0};   // The area and the force as seen from below.

  void operator+=(const Wetting& other) {
    area += other.area, force += other.force, mass += other.mass, moment += other.moment, inward += other.inward;
    under += other.under;
  }
};

// One solid against a vector's worth of particles. Its rows hold vectors as the kernels do.
struct alignas(64) Wall {
  using Row = std::array<float, batch_width>;

  std::array<Row, 3> normal;
  std::array<Row, 3> arm;      // From a rigid body's centre, or a collider's origin.
  std::array<Row, 3> carried;  // A collider's move in the whole substep.
  Row distance;                // At the place where the particle is taken to be.
  Row weight;                  // Below 1 where another wall lies in the same plane, and 0 for a particle far off.
  Row slope;                   // of the density that it adds
  Index slice;
  Index rigid;         // Its place among the rigid states, or no_index for a collider.
  Index collider;      // Its place among the colliders if a meter needs its reaction, and else no_index.
  float load;          // A layer of liquid on the body, over the body's mass.
  bool grips;          // The liquid does not slip along it.
  RigidMove reaction;  // The force and the torque of the last pass, as density times a move.
  Wetting wetting;
};

struct WallQuery {
  std::span<const PlacedCollider> colliders;
  std::span<const RigidState> rigids;
  std::span<const RigidMove> moves;  // of those, up to the moment in question
  std::span<const float> loads;      // As Wall's. Negative for one that meets nothing.
  std::span<const SourceTraits> sources;
  const Particles* particles;
  float fraction;  // of the substep, up to that moment
  float support;   // m
  bool metered;
};

// Looks from the `starts`, which are sure to be on the right side, for what is near the `points`. The walls come in
// order of slice.
void find_walls(const WallQuery& query, Range range, const Field& starts, const Field& points, Aligned<Wall>& walls);

// After the points and the rigid bodies have moved on.
void shift_walls(Range range, const Field& move, std::span<const RigidMove> rigids, Aligned<Wall>& walls);

}  // namespace wobble
