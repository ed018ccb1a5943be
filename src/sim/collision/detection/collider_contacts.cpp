#include "sim/collision/detection/collider_contacts.h"

#include <utility>

#include "sim/collision/detection/collider_sweep.h"

namespace wobble {

void ColliderContacts::prepare_meshes(const Model& model, const Particles& particles, double time,
                                      ExpressionCache& expressions) {
  frame_start_ = time;
  tree_.rebuild(model.colliders);
  meshes_.resize(std::ranges::count(model.colliders, Shape::mesh, &Collider::shape));
  auto queries = meshes_.begin();
  for (const Collider& collider : model.colliders) {
    if (!collider.mesh) continue;
    queries->begin_frame(collider, time, 1 / model.solver.frame_rate);
    queries++->find_exits(*model.topology, particles, placement_at(collider, time, expressions));
  }
}

std::span<const PlacedCollider> ColliderContacts::place(const Substep& s, ExpressionCache& expressions) {
  placed_.clear();
  MeshQueries* queries = meshes_.data();
  for (const Collider& collider : s.model.colliders) {
    placed_.push_back(place_collider(collider, s.time, s.h, expressions));
    if (!collider.mesh) continue;
    PlacedCollider& placed = placed_.back();
    placed.queries = queries++;
    placed.queries->make_room(s.particles.position.size());
    placed.mesh = &placed.queries->mesh();
    placed.phase = static_cast<float>((s.time - frame_start_) * s.model.solver.frame_rate);
    placed.phase_step = s.h * static_cast<float>(s.model.solver.frame_rate);
  }
  return placed_;
}

void ColliderContacts::find(const Substep& s, const ContactCache& cache, ContactSet& set) {
  const Schedule& schedule = s.model.topology->schedule;
  set.chunks.resize(placed_.empty() ? 0 : schedule.chunk_count(s.particles.count));
  set.anisotropy = nullptr;
  if (placed_.empty()) return;
  if (find_anisotropy(s)) set.anisotropy = &anisotropy_;
  summaries_.resize(set.chunks.size());
  schedule.for_each_chunk(s.workers, s.particles.count, [&](std::size_t chunk, Range range) {
    Aligned<ColliderBatch>& batches = set.chunks[chunk].colliders;
    summaries_[chunk] =
        find_collider_contacts(s, placed_, tree_, set.separate ? 0 : tuning::contact_margin, range, batches);
    if (!set.separate) cache.restore(batches);
  });
  for (const ContactSummary& summary : summaries_) set.summary.include(summary);
}

bool ColliderContacts::find_anisotropy(const Substep& s) {
  bool found = false;
  for (std::size_t body = 0; body < s.model.bodies.size(); ++body) {
    const BodyShape& shape = s.model.topology->bodies[body];
    const glm::vec3 grip = s.model.bodies[body].grip;
    if (grip == glm::vec3(1)) continue;
    if (!std::exchange(found, true)) anisotropy_.heading = anisotropy_.grip = s.zero;
    for (std::size_t k = 0; k < shape.headings.size(); ++k) {
      const auto [behind, ahead] = shape.headings[k];
      anisotropy_.heading[shape.particles.begin + k] = s.particles.position[ahead] - s.particles.position[behind];
      anisotropy_.grip[shape.particles.begin + k] = entry(grip);
    }
  }
  return found;
}

}  // namespace wobble
