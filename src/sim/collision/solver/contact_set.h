// One substep's contacts, as data. Detection fills the set and every solver reads it.
//
// A contact's relative motion is how far its first side moves against its second in the substep. Along the normal
// that must reach `goal`. Every force is in N, and acts for the whole substep. It changes the relative motion by itself
// times the compliance, which is h² over the effective mass.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "sim/collision/solver/rigid_set.h"
#include "sim/core/assertion.h"
#include "sim/model/model.h"
#include "sim/model/tolerance.h"

namespace wobble {

// What every kind of contact has. Those of a batch share no particle that can move.
struct alignas(64) ContactRows {
  LaneVectors normal;  // from the second side to the first
  LaneRow goal;        // m: minus the gap, and 0 where the sides touch or overlap
  LaneRow friction;
  LaneRow residual_weight;  // 1/m²: 1 over the square of the residual that a solve may always leave
  LaneVectors force;        // It begins as the last substep's.
  LaneRow overlap;          // m, at the start. It is not above 0 if there is none.
  LaneRow correction;       // m, of an old overlap, that this substep undoes
  LaneRow restitution;
  LaneRow compliance;                   // m/N
  LaneVectors spare, previous;          // The solver's own.
  std::uint16_t live;                   // One bit a lane.
  LaneVectors torque, previous_torque;  // N m, against the rolling of grains
};

// Consecutive particles, each against the same collider.
struct ColliderBatch : ContactRows {
  Index first;
  Index feature;           // Names the collider, and which of its faces near the particle.
  float viscous_friction;  // s/m
  glm::vec3 carried_turn;  // rad
  LaneVectors carried;     // m, the move of the collider's surface

  static constexpr ContactKind kind = ContactKind::collider;
  ContactName name(std::size_t lane) const {
    const Index face = first_collider_point + feature;
    return {first + static_cast<Index>(lane), face, face, face};
  }
};

struct PairRows {
  alignas(64) std::array<std::array<Index, batch_width>, 2> points;
  LaneRow share;  // The first one's part of a change.
};

struct SphereBatch : ContactRows, PairRows {
  LaneRow radius_sum;  // m
  LaneRow slop;        // m, the overlap that is left alone

  static constexpr ContactKind kind = ContactKind::spheres;
  ContactName name(std::size_t lane) const {
    return {points[0][lane], points[1][lane], points[1][lane], points[1][lane]};
  }
};

// Up to four points, of surfaces, ropes or balls.
struct SurfaceBatch : ContactRows {
  alignas(64) std::array<std::array<Index, batch_width>, 4> points;
  std::array<LaneRow, 4> weights;  // They blend the points' moves into the relative motion.
  std::array<LaneRow, 4> shares;   // Each point's move for a unit change of that.
  LaneVectors carried;             // m, taken off it for the points that belong to a collider
  std::array<ContactName, batch_width> names;

  static constexpr ContactKind kind = ContactKind::surfaces;
  ContactName name(std::size_t lane) const { return names[lane]; }
};

// Limits on length. Here the relative motion must leave `line` no longer than `goal`.
struct LengthBatch : PairRows {
  LaneRow compliance;
  LaneRow longest, closing;  // As LengthLimit's.
  LaneVectors line;          // m, from the second end to the first, at the start
  LaneRow goal, correction;  // m
  LaneVectors force, spare, previous;
  std::uint16_t live;
  std::array<Index, batch_width> numbers;  // Each limit's, within its body.

  static constexpr ContactKind kind = ContactKind::length;
  ContactName name(std::size_t lane) const {
    const Index number = first_collider_point + numbers[lane];
    return {points[0][lane], points[1][lane], number, number};
  }
};

// What one thread solves, in this order. A new kind of contact is a new list here.
struct ContactGroup {
  Aligned<SphereBatch> spheres;
  Aligned<SurfaceBatch> surfaces;
  Aligned<ColliderBatch> colliders;
  std::size_t idle_surfaces = 0;  // Batches with no live lane.

  std::size_t size() const { return spheres.size() + surfaces.size() - idle_surfaces + colliders.size(); }
};

// For the particles whose friction with colliders depends on direction. Entries are zero for the others.
struct AnisotropicFriction {
  Field heading;
  Field grip;
};

// What detection learns of the contacts, so that the solver can leave out the stages that none of them needs.
struct ContactSummary {
  bool coupled = false;  // Some particle has more than one.
  bool bounces = false;
  bool overlaps = false;
  float mass_ratio = 1;        // The largest between two surfaces that bear load.
  float depth = 0;             // The deepest overlap of a rigid body, in inner radii.
  float rigid_mass_ratio = 1;  // The largest of what touches a rigid body, to its own.

  void include(const ContactSummary& more) {
    coupled = coupled || more.coupled;
    bounces = bounces || more.bounces;
    overlaps = overlaps || more.overlaps;
    mass_ratio = std::max(mass_ratio, more.mass_ratio);
    depth = std::max(depth, more.depth);
    rigid_mass_ratio = std::max(rigid_mass_ratio, more.rigid_mass_ratio);
  }
};

struct ContactSet {
  // The groups of one phase share no particle. Colliders come last, so that nothing pushes a particle back in.
  std::vector<ContactGroup> slabs;
  ContactGroup seam;
  RigidGroup rigid;
  JointSet joints;  // And the grab.
  Aligned<LengthBatch> lengths;
  std::vector<ContactGroup> chunks;

  ContactSummary summary;
  const AnisotropicFriction* anisotropy = nullptr;
  // Each particle is solved by itself, to the same bits whatever others there are, and nothing is carried over.
  bool separate = false;
  bool rolls = false;  // There are grains. Otherwise the batches' torques are not kept.

  std::size_t pair_batches() const {
    std::size_t count = seam.size() + rigid.work();
    for (const ContactGroup& group : slabs) count += group.size();
    return count;
  }
  std::size_t joint_batches() const { return joints.blocks.size() + lengths.size(); }
  std::size_t batches() const {
    std::size_t count = pair_batches();
    for (const ContactGroup& group : chunks) count += group.size();
    return count;
  }
};

template <class Batch, class Visit>
void for_each_lane(const Batch& batch, const Visit& visit) {
  for (std::uint32_t bits = batch.live; bits != 0; bits &= bits - 1)
    visit(static_cast<std::size_t>(std::countr_zero(bits)));
}

// Calls visit(batch, lane) for each contact of particles.
template <class Set, class Visit>
void for_each_particle_contact(Set& set, const Visit& visit) {
  const auto take = [&](auto& batches) {
    for (auto& batch : batches) for_each_lane(batch, [&](std::size_t lane) { visit(batch, lane); });
  };
  for (auto& group : set.slabs) take(group.spheres);
  take(set.seam.spheres);
  take(set.seam.surfaces);
  for (auto& group : set.chunks) take(group.colliders);
}

inline void assert_invariants(const ContactSet& set) {
  if (!assertions_are_on) return;
  for_each_particle_contact(set, [](const ContactRows& rows, std::size_t lane) {
    WOBBLE_ASSERT(!(glm::length(rows.normal.get(lane)) > 1.01F));
    WOBBLE_ASSERT(!(rows.friction[lane] < 0) && !(rows.restitution[lane] < 0) && !(rows.compliance[lane] <= 0));
  });
}

// The heavier over the lighter. It is 1 against what cannot move.
inline float mass_ratio_of(float first_inverse_mass, float second_inverse_mass) {
  const auto [heavy, light] = std::minmax(first_inverse_mass, second_inverse_mass);
  return heavy > 0 ? std::min(light / heavy, 1e6F) : 1;
}

// With one pass a substep, a light body lets a heavy one sink by the root of their ratio times the residual.
inline float residual_weight_of(float size, float first_inverse_mass, float second_inverse_mass) {
  const float tolerance = std::max(tuning::tolerated_error * size, 1e-9F);
  return mass_ratio_of(first_inverse_mass, second_inverse_mass) / (tolerance * tolerance);
}

inline Workers& workers_for(std::size_t batches, Workers& workers) {
  return batches * batch_width < tuning::fewest_shared ? Workers::one_thread() : workers;
}

// m/s², by which the correction of an old overlap slows to a stop.
inline float correction_deceleration(const Model& model) {
  return model.topology->sets.empty() ? tuning::least_weight : tuning::elastic_correction;
}

}  // namespace wobble
