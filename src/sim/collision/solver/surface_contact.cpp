#include "sim/collision/solver/surface_contact.h"

#include <algorithm>
#include <bit>

#include "sim/collision/solver/collider_contact.h"

namespace wobble {
namespace {

bool is_needed(const Model& model) {
  std::size_t surfaces = 0;
  std::size_t meeting = 0;
  bool folds = false;
  for (std::size_t source = 0; source < model.sources.size(); ++source) {
    const bool surface = source < model.bodies.size() && !model.topology->bodies[source].is_loose();
    surfaces += surface ? 1 : 0;
    meeting += model.sources[source].collides ? 1 : 0;
    folds = folds || (surface && model.sources[source].self_collision);
  }
  const auto has_edges = [](const Collider& collider) {
    return collider.shape != Shape::plane && collider.shape != Shape::terrain;
  };
  return surfaces > 0 && (folds || meeting > 1 || std::ranges::any_of(model.colliders, has_edges));
}

std::size_t hash_of(const std::array<Index, 4>& points) {
  const std::uint64_t mixed =
      (points[0] * 0x9e3779b1ULL + points[1] * 0x85ebca77ULL + points[2] * 0xc2b2ae3dULL + points[3]) *
      0x9e3779b97f4a7c15ULL;
  return mixed >> 40U;
}

std::array<Index, 4> anchor_points(const Contact& contact, const Particles& particles) {
  std::array<Index, 4> points = contact.pair.points;
  for (Index& point : points)
    point += point < particles.count ? 0 : first_collider_point - static_cast<Index>(particles.count);
  return points;
}

}  // namespace

void SurfaceContact::recall_anchors(const Particles& particles, const std::vector<SurfaceAnchor>& surface_anchors) {
  constexpr Index empty = ~Index{0};
  table_.assign(std::bit_ceil(2 * surface_anchors.size() + 1), empty);
  const auto slot_of = [&](const std::array<Index, 4>& points) -> Index& {
    std::size_t slot = hash_of(points) & (table_.size() - 1);
    while (table_[slot] != empty && surface_anchors[table_[slot]].points != points)
      slot = (slot + 1) & (table_.size() - 1);
    return table_[slot];
  };
  for (Index index = 0; index < surface_anchors.size(); ++index) slot_of(surface_anchors[index].points) = index;
  progress_.clear();
  for (const Contact& contact : contacts_) {
    const Index index = slot_of(anchor_points(contact, particles));
    progress_.push_back({.slip = index != empty ? surface_anchors[index].offset : glm::vec3(0)});
  }
}

// Friction undoes the slip since the two began to stick, so what one pass misses does not add up to a creep.
void SurfaceContact::solve(const Contact& contact, Progress& progress) {
  const glm::vec3& n = contact.nearest.normal;
  const glm::vec3 motion = relative(contact.pair, contact.nearest.weights, points_.displacement);
  const float push = std::max(progress.goal - glm::dot(motion, n), -progress.push);
  if (push == 0 && progress.push == 0) return;
  progress.push += push;

  const glm::vec3 drift = progress.slip + motion;
  glm::vec3 friction = progress.friction + drift - glm::dot(drift, n) * n;
  const float limit = contact.friction * progress.push;
  progress.sticks = glm::dot(friction, friction) < limit * limit;
  if (!progress.sticks) friction *= limit / std::max(glm::length(friction), 1e-20F);
  separate(contact.pair, contact.nearest.weights, push * n - (friction - progress.friction), points_.position,
           points_.displacement);
  progress.friction = friction;
}

void SurfaceContact::hand_back(const Substep& s) const {
  for (std::size_t i = 0; i < s.particles.count; ++i) {
    s.next_velocity[i] += (points_.displacement[i] - s.displacement[i]) / s.h;
    s.displacement[i] = points_.displacement[i];
  }
}

// Parting an old overlap moves the pair and must not speed it up, or pairs that contradict each other would add energy
// in every substep.
void SurfaceContact::cancel_parting_velocity(const Substep& s) const {
  for (std::size_t k = 0; k < contacts_.size(); ++k) {
    const Contact& contact = contacts_[k];
    if (progress_[k].push == 0 || contact.nearest.distance > tuning::old_overlap * contact.thickness) continue;
    if (std::ranges::max(contact.pair.points) >= s.particles.count)
      continue;  // A collider's points have no velocity here.
    const glm::vec3& normal = contact.nearest.normal;
    const float parting = glm::dot(relative(contact.pair, contact.nearest.weights, s.next_velocity), normal);
    if (parting > 0)
      separate(contact.pair, contact.nearest.weights, -std::min(parting, progress_[k].goal / s.h) * normal,
               points_.position, s.next_velocity);
  }
}

void SurfaceContact::bounce(const Substep& s) const {
  for (std::size_t k = 0; k < contacts_.size(); ++k) {
    const auto& [pair, nearest, thickness, friction, restitution] = contacts_[k];
    if (restitution == 0 || progress_[k].push == 0 || nearest.distance < 0.999F * thickness) continue;
    const float approach = -glm::dot(relative(pair, nearest.weights, s.velocity), nearest.normal);
    const float lacking =
        restitution * approach - glm::dot(relative(pair, nearest.weights, s.next_velocity), nearest.normal);
    if (approach > resting_speed(s) && lacking > 0)
      separate(pair, nearest.weights, lacking * nearest.normal, points_.position, s.next_velocity);
  }
}

void SurfaceContact::resolve(const Substep& s, std::span<const PlacedCollider> colliders,
                             const std::vector<SurfaceAnchor>& surface_anchors) {
  active_ = is_needed(s.model);
  if (!active_) return;
  gather_proxies(s, colliders, points_, proxies_);
  search_.find(s, points_, proxies_, tuning::search_factor, contacts_);
  if (contacts_.empty()) return;

  recall_anchors(s.particles, surface_anchors);
  for (std::size_t k = 0; k < contacts_.size(); ++k) {
    // An overlap under load is undone as fast as the load closes it. One that was there from the start parts slowly.
    const Contact& contact = contacts_[k];
    const float closing =
        -glm::dot(relative(contact.pair, contact.nearest.weights, points_.displacement), contact.nearest.normal);
    progress_[k].goal = std::min(contact.thickness - contact.nearest.distance,
                                 std::max(tuning::surface_parting_speed * s.h, closing / 2));
  }
  for (int iteration = 0; iteration < tuning::surface_iterations; ++iteration) {
    for (std::size_t k = 0; k < contacts_.size(); ++k) solve(contacts_[k], progress_[k]);
  }
  hand_back(s);
  cancel_parting_velocity(s);
  bounce(s);
}

void SurfaceContact::finish(const Substep& s, std::vector<SurfaceAnchor>& surface_anchors) {
  surface_anchors.clear();
  if (!active_) return;
  const auto count = static_cast<std::ptrdiff_t>(s.particles.count);
  if (contacts_.empty() &&
      std::equal(s.displacement.begin(), s.displacement.begin() + count, points_.displacement.begin()))
    return;
  std::copy_n(s.displacement.begin(), count, points_.displacement.begin());
  if (continuous_.prevent_crossing(s, search_, proxies_, points_)) hand_back(s);
  for (std::size_t k = 0; k < contacts_.size(); ++k) {
    const Contact& contact = contacts_[k];
    if (!progress_[k].sticks) continue;
    const glm::vec3 slip = progress_[k].slip + relative(contact.pair, contact.nearest.weights, points_.displacement);
    surface_anchors.push_back(
        {anchor_points(contact, s.particles), slip - glm::dot(slip, contact.nearest.normal) * contact.nearest.normal});
  }
}

}  // namespace wobble
