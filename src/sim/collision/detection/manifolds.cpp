#include "sim/collision/detection/manifolds.h"

#include <numeric>

#include "sim/collision/solver/rigid_kernels.h"

namespace wobble {
namespace {

// A ContactForce names a manifold's point by its arm, in ten bits an axis.
Index tag_of(const glm::vec3& arm, const RigidBody& body) {
  const glm::uvec3 steps(glm::clamp(arm / static_cast<float>(body.outer_radius), -1.0F, 1.0F) * 511.0F + 511.5F);
  return first_collider_point | steps.x | steps.y << 10U | steps.z << 20U;
}

glm::vec3 arm_of(Index tag, const RigidBody& body) {
  const glm::vec3 steps(tag & 1023U, tag >> 10U & 1023U, tag >> 20U & 1023U);
  return (steps - 511.0F) * static_cast<float>(body.outer_radius / 511);
}

std::uint64_t pair_number(Index first, Index second) { return std::uint64_t{first} << 32U | second; }
std::uint64_t pair_named(const ContactForce& force) { return pair_number(force.points[0], force.points[1]); }

bool may_reach(const PlacedCollider& placed, const Box& box) {
  const Collider& collider = *placed.collider;
  if (collider.moves()) return true;
  const glm::vec3 local = placed.to_local(box.centre());
  const float radius = glm::length(box.size()) / 2;
  if (collider.shape == Shape::plane) return local.y < radius;
  if (collider.facets) return collider.facets->mesh().tree().bounds().squared_distance(local) < radius * radius;
  return glm::length(glm::max(glm::abs(local) - collider.half_size, 0.0F)) < radius + collider.radius;
}

}  // namespace

std::array<Index, 2> Manifolds::key_of(const Pair& pair) const {
  const auto count = static_cast<Index>(rigids_.size());
  return {rigids_[pair.first].centre,
          pair.second < count ? rigids_[pair.second].centre : first_collider_point + pair.second - count};
}

void Manifolds::load(const State& state) {
  forces_.clear();
  pairs_.clear();
  std::ranges::copy_if(state.contacts, std::back_inserter(forces_),
                       [](const ContactForce& contact) { return contact.kind == ContactKind::manifold; });
  if (!std::ranges::is_sorted(forces_, {}, pair_named)) std::ranges::stable_sort(forces_, {}, pair_named);
  listed_ = false;
}

void Manifolds::save(const Aligned<ManifoldBatch>& batches, std::vector<ContactForce>& forces) const {
  for (const Pair& pair : pairs_) {
    if (pair.slot == no_index) continue;
    const auto [first, second] = key_of(pair);
    const auto keep = [&, first = first, second = second](Index tag, const glm::vec3& force) {
      if (force != glm::vec3(0)) forces.push_back({ContactKind::manifold, {first, second, tag, tag}, force});
    };
    for (Index slot = pair.slot; slot != no_index; slot = slots_[slot].next) {
      const ManifoldBatch& batch = batches[slots_[slot].place / batch_width];
      const std::size_t lane = slots_[slot].place % batch_width;
      for (const ManifoldPoints& corner : std::span(batch.corners).first(batch.corner_count))
        keep(tag_of(corner.arms[0].get(lane), *rigids_[pair.first].body), corner.force.whole.get(lane));
      if (batch.rolls) keep(rolling_tag, batch.rolling.whole.get(lane));
    }
  }
}

void Manifolds::list_pairs(const Substep& s, std::span<const PlacedCollider> colliders, const JointContacts& joints) {
  const auto count = static_cast<Index>(rigids_.size());
  const auto steps = std::min(static_cast<float>(1 / (s.h * s.model.solver.frame_rate)), 16.0F);
  const auto source_of = [&](Index rigid) { return s.particles.source[rigids_[rigid].centre]; };
  boxes_.clear();
  order_.clear();
  pairs_.clear();
  for (Index k = 0; k < count; ++k) {
    const RigidState& rigid = rigids_[k];
    Mover& mover = movers_[k];
    const auto margin = static_cast<float>(tolerance::rigid_margin * rigid.body->inner_radius);
    mover.room = 1.2F * steps * (glm::length(mover.shift) + mover.swing) + margin;
    const glm::dvec3 extent = rigid.body->convex_at(rigid.pose).extent() + double{mover.room + margin / 2};
    boxes_.push_back({four(entry(rigid.pose.centre - extent)), four(entry(rigid.pose.centre + extent))});
    if (!std::isfinite(glm::length(boxes_[k].size()))) continue;
    if (s.model.sources[source_of(k)].collides) order_.push_back(k);
    for (Index c = 0; c < colliders.size(); ++c) {
      if (may_reach(colliders[c], boxes_[k])) pairs_.push_back({k, count + c});
    }
  }
  tree_.rebuild(
      std::span(order_), 1, [&](Index k) { return boxes_[k]; }, [&](Index k, int axis) { return boxes_[k].low[axis]; });
  if (order_.size() > 1) {
    tree_.for_each_pair(tree_, [&](Index a, Index b) {
      if (a != b) pairs_.push_back({std::min(order_[a], order_[b]), std::max(order_[a], order_[b])});
    });
  }
  // By counting, since a comparison sort would take as long as the search.
  for (const auto side : {&Pair::second, &Pair::first}) {
    starts_.assign(movers_.size() + 1, 0);
    for (const Pair& pair : pairs_) ++starts_[pair.*side + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    sorted_.resize(pairs_.size());
    for (const Pair& pair : pairs_) sorted_[starts_[pair.*side]++] = pair;
    pairs_.swap(sorted_);
  }

  joined_.clear();
  for (std::size_t index = 0; index < s.model.joints.size(); ++index) {
    const Joint& joint = s.model.joints[index];
    if (joint.attached || joint.collides || !joints.holds(index)) continue;
    const auto place = [&](Index body) { return static_cast<Index>(&s.rigids.of_body(body) - rigids_.data()); };
    if (joint.collider != no_index) joined_.push_back({place(joint.bodies[0]), count + joint.collider});
    if (joint.bodies[1] != no_index)
      std::ranges::sort(joined_.emplace_back(std::array{place(joint.bodies[0]), place(joint.bodies[1])}));
  }
  std::ranges::sort(joined_);
  std::erase_if(pairs_, [&](const Pair& pair) {
    return std::ranges::binary_search(joined_, std::array{pair.first, pair.second});
  });
}

void Manifolds::take_old_points(Pair& pair, Aligned<ManifoldBatch>& batches) {
  old_points_.clear();
  old_rolling_ = glm::vec3(0);
  if (std::exchange(pair.fresh, false)) {
    // Fresh pairs come in the order of the forces.
    const std::uint64_t name = std::apply(pair_number, key_of(pair));
    for (; next_force_ < forces_.size() && pair_named(forces_[next_force_]) <= name; ++next_force_) {
      const ContactForce& old = forces_[next_force_];
      if (pair_named(old) < name) continue;
      if (old.points[2] == rolling_tag) {
        old_rolling_ += old.force;
      } else {
        old_points_.push_back({arm_of(old.points[2], *rigids_[pair.first].body), old.force});
      }
    }
  }
  for (Index slot = pair.slot; slot != no_index; slot = slots_[slot].next) {
    ManifoldBatch& batch = batches[slots_[slot].place / batch_width];
    const std::size_t lane = slots_[slot].place % batch_width;
    for (ManifoldPoints& corner : std::span(batch.corners).first(batch.corner_count)) {
      if (const glm::vec3 force = corner.force.whole.get(lane); force != glm::vec3(0))
        old_points_.push_back({corner.arms[0].get(lane), force});
      corner.force.whole.set(lane, glm::vec3(0));
      corner.normal_stiffness[lane] = corner.tangent_stiffness[lane] = 0;
    }
    old_rolling_ += batch.rolling.whole.get(lane);
    batch.rolling.whole.set(lane, glm::vec3(0));
  }
}

// Each old point's force goes to the nearest new one, so the pair bears the same load.
void Manifolds::hand_on_forces(const Pair& pair, Aligned<ManifoldBatch>& batches) const {
  for (const OldPoint& old : old_points_) {
    ManifoldPoints* nearest = nullptr;
    std::size_t nearest_lane = 0;
    float least = std::numeric_limits<float>::infinity();
    for (Index slot = pair.slot; slot != no_index; slot = slots_[slot].next) {
      const std::size_t lane = slots_[slot].place % batch_width;
      for (ManifoldPoints& corner : batches[slots_[slot].place / batch_width].corners) {
        if (corner.normal_stiffness[lane] == 0) break;
        const glm::vec3 line = corner.arms[0].get(lane) - old.arm;
        if (glm::dot(line, line) < least)
          std::tie(nearest, nearest_lane, least) = std::tuple(&corner, lane, glm::dot(line, line));
      }
    }
    if (nearest == nullptr) return;
    nearest->force.whole.set(nearest_lane, nearest->force.whole.get(nearest_lane) + old.force);
  }
}

Index Manifolds::add_slot(const Pair& pair, Aligned<ManifoldBatch>& batches) {
  const bool both = pair.second < rigids_.size();
  const std::array bodies{pair.first, pair.second};
  const Index place = batcher_.place_first_fit(std::span(bodies).first(both ? 2 : 1));
  batches.resize(batcher_.batches());
  ManifoldBatch& batch = batches[place / batch_width];
  const std::size_t lane = place % batch_width;
  for (Index k = 0; k < 4; ++k) batch.points[k][lane] = rigids_[bodies[both ? k / 2 : 0]].centre + k % 2;
  if (lane == 0) batcher_.finish(place / batch_width, batch);
  batch.live |= static_cast<std::uint16_t>(1U << lane);
  slots_.push_back({place});
  return static_cast<Index>(slots_.size() - 1);
}

void Manifolds::fill(const Substep& s, const PlacedCollider* placed, const Pair& pair,
                     std::span<const Separation> points, double time, ManifoldBatch& batch, std::size_t lane,
                     ContactSummary& summary) {
  const RigidState& first = rigids_[pair.first];
  const RigidState* second = placed == nullptr ? &rigids_[pair.second] : nullptr;
  PointContact contact{RigidSide::of(first, s.h), second != nullptr ? RigidSide::of(*second, s.h) : RigidSide()};
  for (std::size_t k = 0; k < 2; ++k) {
    const RigidSide& side = k == 0 ? contact.first : contact.second;
    const glm::mat3& m = side.angular_compliance;
    batch.compliance[k][lane] = side.compliance;
    batch.turning_diagonal[k].set(lane, {m[0][0], m[1][1], m[2][2]});
    batch.turning_off[k].set(lane, {m[1][2], m[2][0], m[0][1]});
  }

  const SourceTraits& own = s.model.sources[s.particles.source[first.centre]];
  const SourceTraits& other = second != nullptr ? s.model.sources[s.particles.source[second->centre]] : own;
  const RigidBody& smaller =
      second != nullptr && second->body->inner_radius < first.body->inner_radius ? *second->body : *first.body;
  const auto size = static_cast<float>(smaller.inner_radius);
  const Mover& a = movers_[pair.first];
  Mover b = movers_[pair.second];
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
  const float ratio = mass_ratio_of(contact.first.compliance, contact.second.compliance);
  const float tolerance = tuning::tolerated_error * size;
  batch.residual_weight[lane] = ratio / (tolerance * tolerance);
  batch.slop[lane] = tolerance::rigid_slop * size;
  summary.include({.coupled = true, .bounces = batch.restitution[lane] > 0});

  const bool isotropic = first.body->isotropic && (second == nullptr || second->body->isotropic);
  batch.corner_count = std::max(batch.corner_count, static_cast<std::uint8_t>(points.size()));
  for (std::size_t k = 0; k < points.size(); ++k) {
    const auto& [normal, gap, place] = points[k];
    contact.normal = normal;
    contact.first.arm = place - first.pose.centre - time * glm::dvec3(a.shift);
    contact.second.arm = place - gap * normal - origin;
    isotropic ? contact.find_isotropic_stiffnesses() : contact.find_stiffnesses();
    const glm::vec3 motion =
        a.shift + glm::cross(a.turn, contact.first.arm) - b.shift - glm::cross(b.turn, contact.second.arm);
    const float opening = glm::dot(motion, contact.normal);
    ManifoldPoints& corner = batch.corners[k];
    corner.normal.set(lane, contact.normal);
    corner.arms[0].set(lane, contact.first.arm);
    corner.arms[1].set(lane, contact.second.arm);
    corner.normal_stiffness[lane] = contact.normal_stiffness;
    corner.tangent_stiffness[lane] = contact.tangent_stiffness;
    corner.gap[lane] = static_cast<float>(gap - time * opening);
    if (corner.gap[lane] + opening > -size) continue;
    for (const Index body : {pair.first, pair.second})
      movers_[body].stop = std::min(movers_[body].stop, std::max(corner.gap[lane], 0.0F) / std::max(-opening, size));
  }

  const float rolling = (own.rolling_friction + other.rolling_friction) / 2;
  if (rolling == 0) return;
  const float radius = glm::dot(contact.first.arm, -contact.normal);
  batch.rolls = true;
  batch.rolling_length[lane] =
      rolling * std::abs(second != nullptr ? std::min(radius, glm::dot(contact.second.arm, contact.normal)) : radius);
  batch.rolling_stiffness[lane] = static_cast<float>(
      1 / (s.h * s.h) / (first.body->easiest_turn + (second != nullptr ? second->body->easiest_turn : 0)));
  batch.rolling.whole.set(lane, std::exchange(old_rolling_, glm::vec3(0)));
}

// A pair that passes quickly is advanced conservatively, so that it is caught by the normal at its touch, and a near
// miss is none.
double Manifolds::find_points(const RigidShape& first, const RigidShape& second, Pair& pair, double ahead) {
  const double size = std::min(first.inner_radius, second.inner_radius);
  const double margin = tolerance::rigid_margin * size;
  pair.clearance = static_cast<float>(search_.find(first, second, margin + ahead));
  if (ahead < 2 * margin || !std::isfinite(ahead)) return 0;
  const Mover& a = movers_[pair.first];
  const Mover& b = movers_[pair.second];
  const bool convex = first.mesh == nullptr && second.mesh == nullptr && second.form != RigidShape::Form::bowl;
  double time = 0;
  double clearance = pair.clearance;
  for (int round = 0; round < 24; ++round) {
    double gap = clearance;
    double closing = ahead;
    for (const Separation& point : search_.points) gap = std::min(gap, point.gap);
    if (convex && !search_.points.empty())
      closing = a.swing + b.swing - glm::dot(glm::dvec3(a.shift - b.shift), search_.points[0].normal);
    if (gap < margin / 2 || !(gap < (1 - time) * closing)) break;
    time += (gap - margin / 4) / closing;
    std::array moved{first, second};
    moved[0].convex.pose = first.convex.pose.moved(time * glm::dvec3(a.shift), time * glm::dvec3(a.turn));
    moved[1].convex.pose = second.convex.pose.moved(time * glm::dvec3(b.shift), time * glm::dvec3(b.turn));
    clearance = search_.find(moved[0], moved[1], margin + (1 - time) * ahead);
    pair.clearance = -1;
  }
  return time;
}

void Manifolds::search(const Substep& s, std::span<const PlacedCollider> colliders, Pair& pair, double ahead,
                       ContactSet& set) {
  const PlacedCollider* placed = pair.second < rigids_.size() ? nullptr : &colliders[pair.second - rigids_.size()];
  const RigidShape first(*rigids_[pair.first].body, rigids_[pair.first].pose);
  const RigidShape second =
      placed != nullptr ? RigidShape(*placed) : RigidShape(*rigids_[pair.second].body, rigids_[pair.second].pose);
  const double time = find_points(first, second, pair, ahead);
  pair.travel = 0;
  pair.tolerance = search_.points.empty()
                       ? pair.clearance
                       : static_cast<float>(tolerance::slop * std::min(first.inner_radius, second.inner_radius));
  if (search_.points.empty() && pair.slot == no_index) {
    pair.fresh = false;
    return;
  }
  Aligned<ManifoldBatch>& batches = set.rigid.manifolds;
  take_old_points(pair, batches);
  Index slot = no_index;
  search_.for_each_manifold([&](std::span<const Separation> points) {
    Index next = slot == no_index ? pair.slot : slots_[slot].next;
    if (next == no_index) next = add_slot(pair, batches);
    slot = (slot == no_index ? pair.slot : slots_[slot].next) = next;
    const Index place = slots_[slot].place;
    fill(s, placed, pair, points, time, batches[place / batch_width], place % batch_width, summary_);
  });
  hand_on_forces(pair, batches);
}

void Manifolds::find(const Substep& s, std::span<const PlacedCollider> colliders, const JointContacts& joints,
                     ContactSet& set) {
  rigids_ = s.rigids.all();
  Aligned<ManifoldBatch>& batches = set.rigid.manifolds;
  if (rigids_.empty()) return batches.clear();
  movers_.resize(rigids_.size() + colliders.size());
  bool fits = listed_;
  for (std::size_t k = 0; k < rigids_.size(); ++k) {
    Mover& mover = movers_[k];
    mover = {xyz(s.displacement[rigids_[k].centre]), xyz(s.displacement[rigids_[k].rotation()]), 0, mover.room};
    mover.swing = glm::length(mover.turn) * static_cast<float>(rigids_[k].body->lever());
    fits = fits && glm::length(mover.shift) + mover.swing < mover.room;
  }
  for (std::size_t c = 0; c < colliders.size(); ++c)
    movers_[rigids_.size() + c] = {
        .shift = colliders[c].shift, .turn = colliders[c].turn(), .changes = colliders[c].collider->moves()};
  if (!fits) {
    if (std::exchange(listed_, true)) {
      forces_.clear();
      save(batches, forces_);
    }
    list_pairs(s, colliders, joints);
    batches.clear();
    slots_.clear();
    next_force_ = 0;
    batcher_.begin(rigids_.size());
    summary_ = {};
  }
  for (Pair& pair : pairs_) {
    const Mover& a = movers_[pair.first];
    Mover& b = movers_[pair.second];
    if (b.changes) {
      const PlacedCollider& placed = colliders[pair.second - rigids_.size()];
      const RigidState& rigid = rigids_[pair.first];
      const double arm = glm::distance(rigid.pose.centre, glm::dvec3(placed.origin)) + rigid.body->outer_radius;
      b.swing = glm::length(b.turn) * static_cast<float>(arm) +
                (placed.mesh != nullptr ? placed.phase_step * placed.mesh->longest_move() : 0);
    }
    const float ahead = glm::distance(a.shift, b.shift) + a.swing + b.swing;
    if (b.changes || !(pair.travel + ahead < pair.clearance && pair.travel < pair.tolerance))
      search(s, colliders, pair, ahead, set);
  }
  set.summary.include(summary_);
  set.summary.include({.overlaps = set_goals(batches, tuning::least_weight, s.h)});
}

void Manifolds::finish_substep(const Substep& s, ContactSet& set) {
  for (std::size_t k = 0; k < rigids_.size(); ++k) {
    const RigidState& rigid = rigids_[k];
    Mover& mover = movers_[k];
    glm::vec4& shift = s.displacement[rigid.centre];
    glm::vec4& turn = s.displacement[rigid.rotation()];
    const auto lever = static_cast<float>(rigid.body->lever());
    const float stray = glm::distance(xyz(shift), mover.shift) + lever * glm::distance(xyz(turn), mover.turn);
    if (mover.stop < 1 || (stray > 2 * rigid.body->inner_radius && !pairs_.empty() && s.model.joints.empty())) {
      shift = entry(mover.stop * mover.shift);
      turn = entry(mover.stop * mover.turn);
    }
    mover.shift = xyz(shift);
    mover.swing = lever * glm::length(turn);
    mover.room -= glm::length(mover.shift) + mover.swing;
  }
  for (Pair& pair : pairs_) {
    const Mover& a = movers_[pair.first];
    const Mover& b = movers_[pair.second];
    pair.travel += glm::distance(a.shift, b.shift) + a.swing + b.swing;
  }
  if (!rigids_.empty()) advance_gaps(set.rigid.manifolds, s.displacement);
}

}  // namespace wobble
