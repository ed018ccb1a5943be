#include "sim/collision/detection/manifold_store.h"

namespace wobble {
namespace {

std::array<Index, 2> key_of(const ManifoldSides& sides) {
  return {sides.first.centre,
          sides.second != nullptr ? sides.second->centre : first_collider_point + sides.collider->collider->number};
}

}  // namespace

void ManifoldStore::clear(std::size_t rows, const ContactCache& cache) {
  cache_ = &cache;
  slots_.clear();
  batcher_.begin(rows);
  summary_ = {};
}

void ManifoldStore::replace(const Substep& s, const ManifoldSides& sides, std::span<const Manifold> manifolds,
                            Slots& slots, Aligned<ManifoldBatch>& batches) {
  take_old_points(sides, slots, batches);
  add(s, sides, manifolds, slots, batches);
  hand_on_forces(slots, batches);
}

void ManifoldStore::add(const Substep& s, const ManifoldSides& sides, std::span<const Manifold> manifolds, Slots& slots,
                        Aligned<ManifoldBatch>& batches) {
  Index slot = no_index;
  for (const Manifold& manifold : manifolds) {
    Index place = 0;
    do {
      Index next = slot == no_index ? slots.first : slots_[slot].next;
      if (next == no_index) next = add_slot(sides, batches);
      slot = (slot == no_index ? slots.first : slots_[slot].next) = next;
      place = slots_[slot].place;
    } while (batches[place / batch_width].corners[0].normal_stiffness[place % batch_width] > 0);
    fill(s, sides, manifold, batches[place / batch_width], place % batch_width);
  }
  old_rolling_ = glm::vec3(0);
}

void ManifoldStore::take_old_points(const ManifoldSides& sides, const Slots& slots, Aligned<ManifoldBatch>& batches) {
  old_points_.clear();
  if (slots.fresh) {
    const auto [first, second] = key_of(sides);
    cache_->for_each_between(ContactKind::manifold, first, second, [&](const ContactForce& old) {
      old_rolling_ += old.torque;
      old_points_.push_back({ManifoldBatch::arm_named(old.points, sides.first.body->outer_radius), old.force});
    });
  }
  for_each_slot(slots, batches, [&](ManifoldBatch& batch, std::size_t lane) {
    for (ManifoldPoints& corner : std::span(batch.corners).first(batch.corner_count)) {
      if (const glm::vec3 force = corner.force.whole.get(lane); force != glm::vec3(0))
        old_points_.push_back({corner.arms[0].get(lane), force});
      corner.force.whole.set(lane, glm::vec3(0));
      corner.normal_stiffness[lane] = corner.tangent_stiffness[lane] = 0;
    }
    old_rolling_ += batch.rolling.whole.get(lane);
    batch.rolling.whole.set(lane, glm::vec3(0));
  });
}

// Each old point's force goes to the nearest new one, so the pair bears the same load.
void ManifoldStore::hand_on_forces(const Slots& slots, Aligned<ManifoldBatch>& batches) const {
  for (const OldPoint& old : old_points_) {
    ManifoldPoints* nearest = nullptr;
    std::size_t nearest_lane = 0;
    float least = std::numeric_limits<float>::infinity();
    for_each_slot(slots, batches, [&](ManifoldBatch& batch, std::size_t lane) {
      for (ManifoldPoints& corner : batch.corners) {
        if (corner.normal_stiffness[lane] == 0) break;
        const glm::vec3 line = corner.arms[0].get(lane) - old.arm;
        if (glm::dot(line, line) < least)
          std::tie(nearest, nearest_lane, least) = std::tuple(&corner, lane, glm::dot(line, line));
      }
    });
    if (nearest == nullptr) return;
    nearest->force.whole.set(nearest_lane, nearest->force.whole.get(nearest_lane) + old.force);
  }
}

Index ManifoldStore::add_slot(const ManifoldSides& sides, Aligned<ManifoldBatch>& batches) {
  const std::array centres{sides.first.centre, (sides.second != nullptr ? *sides.second : sides.first).centre};
  const Index place = batcher_.place_first_fit(std::span(centres).first(sides.second != nullptr ? 2 : 1));
  batches.resize(batcher_.batches());
  ManifoldBatch& batch = batches[place / batch_width];
  const std::size_t lane = place % batch_width;
  for (Index k = 0; k < 4; ++k) batch.points[k][lane] = centres[k / 2] + k % 2;
  batch.others[lane] = key_of(sides)[1];
  batch.outer_radius[lane] = static_cast<float>(sides.first.body->outer_radius);
  if (lane == 0) batcher_.finish(place / batch_width, batch);
  batch.live |= static_cast<std::uint16_t>(1U << lane);
  slots_.push_back({place});
  return static_cast<Index>(slots_.size() - 1);
}

void ManifoldStore::fill(const Substep& s, const ManifoldSides& sides, const Manifold& manifold, ManifoldBatch& batch,
                         std::size_t lane) {
  auto [first, second, placed, a, b] = sides;
  const std::span points = std::span(manifold.points).first(manifold.count);
  const double time = manifold.time;
  Contact contact;
  contact.set_rigid(0, first, s.h);
  if (second != nullptr) contact.set_rigid(1, *second, s.h);
  glm::vec3& first_arm = contact.turnings[0].arm;
  glm::vec3& second_arm = contact.turnings[1].arm;
  for (int k = 0; k < 2; ++k) {
    const glm::mat3& m = contact.turnings[k].compliance;
    batch.compliance[k][lane] = std::abs(contact.shares[k]);
    batch.turning_diagonal[k].set(lane, {m[0][0], m[1][1], m[2][2]});
    batch.turning_off[k].set(lane, {m[1][2], m[2][0], m[0][1]});
  }

  const SourceTraits& own = s.model.sources[s.particles.source[first.centre]];
  const SourceTraits& other = second != nullptr ? s.model.sources[s.particles.source[second->centre]] : own;
  const RigidBody& smaller =
      second != nullptr && second->body->inner_radius < first.body->inner_radius ? *second->body : *first.body;
  const auto size = static_cast<float>(smaller.inner_radius);
  glm::dvec3 origin = points[0].place;
  if (placed == nullptr) {
    origin = second->pose.centre + time * glm::dvec3(b.shift);
    batch.friction[lane] = (own.friction + other.friction) / 2;
    batch.restitution[lane] = (own.restitution + other.restitution) / 2;
  } else {
    const glm::vec3 local = placed->to_local(origin);
    const bool animated = placed->collider->animation != nullptr;
    const glm::vec3 flex =
        animated ? placed->mesh->move_at(placed->mesh->nearest(local, 1e18F, placed->phase), placed->phase)
                 : glm::vec3(0);
    batch.carried_shift.set(lane, b.shift = placed->move_of(local, placed->phase_step * flex));
    batch.carried_turn.set(lane, b.turn);
    batch.friction[lane] = placed->collider->friction;
    batch.viscous_friction[lane] = placed->collider->viscous_friction / s.h;
    batch.viscous = batch.viscous || placed->collider->viscous_friction > 0;
    batch.restitution[lane] = placed->collider->restitution;
  }
  const float ratio = mass_ratio_of(contact.shares.x, -contact.shares.y);
  const float tolerance = tuning::tolerated_error * size;
  batch.residual_weight[lane] = ratio / (tolerance * tolerance);
  batch.size[lane] = size;
  summary_.include({.coupled = true, .bounces = batch.restitution[lane] > 0, .rigid_mass_ratio = ratio});

  const bool isotropic = first.body->isotropic && (second == nullptr || second->body->isotropic);
  batch.corner_count = std::max(batch.corner_count, static_cast<std::uint8_t>(points.size()));
  for (std::size_t k = 0; k < points.size(); ++k) {
    const auto& [normal, gap, place] = points[k];
    contact.normal = normal;
    first_arm = place - first.pose.centre - time * glm::dvec3(a.shift);
    second_arm = place - gap * normal - origin;
    isotropic ? contact.find_isotropic_stiffnesses() : contact.find_stiffnesses();
    const glm::vec3 motion = a.shift + glm::cross(a.turn, first_arm) - b.shift - glm::cross(b.turn, second_arm);
    ManifoldPoints& corner = batch.corners[k];
    corner.normal.set(lane, contact.normal);
    corner.arms[0].set(lane, first_arm);
    corner.arms[1].set(lane, second_arm);
    corner.normal_stiffness[lane] = contact.normal_stiffness;
    corner.tangent_stiffness[lane] = contact.tangent_stiffness;
    corner.gap[lane] = static_cast<float>(gap - time * glm::dot(motion, contact.normal));
  }

  const float rolling = (own.rolling_friction + other.rolling_friction) / 2;
  if (rolling == 0) return;
  const float radius = glm::dot(first_arm, -contact.normal);
  batch.rolls = true;
  batch.rolling_length[lane] =
      rolling * std::abs(second != nullptr ? std::min(radius, glm::dot(second_arm, contact.normal)) : radius);
  batch.rolling_stiffness[lane] = static_cast<float>(
      1 / (s.h * s.h) / (first.body->easiest_turn + (second != nullptr ? second->body->easiest_turn : 0)));
  batch.rolling.whole.set(lane, std::exchange(old_rolling_, glm::vec3(0)));
}

}  // namespace wobble
