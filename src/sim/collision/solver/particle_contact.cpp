#include "sim/collision/solver/particle_contact.h"

#include <atomic>
#include <cmath>
#include <glm/common.hpp>
#include <glm/vector_relational.hpp>
#include <limits>

namespace wobble {
namespace {

// Surfaces and ropes have their own contact.
bool is_loose(const Model& model, std::size_t source) {
  return !model.sources[source].tracer && (source >= model.bodies.size() || model.topology->bodies[source].is_loose());
}
bool meets_others(const Model& model, std::size_t source) {
  return model.sources[source].collides && is_loose(model, source);
}
bool meets_itself(const Model& model, std::size_t source) {
  return model.sources[source].self_collision && is_loose(model, source);
}

bool may_touch(const Model& model, const Particles& particles, Index i, Index j) {
  const Source source = particles.source[i];
  if (particles.position[i].w + particles.position[j].w == 0) return false;
  if (source != particles.source[j]) return meets_others(model, source) && meets_others(model, particles.source[j]);
  if (!meets_itself(model, source)) return false;
  // Particles that springs hold together may overlap by design.
  const Topology& topology = *model.topology;
  return source >= model.bodies.size() || !topology.bodies[source].is_connected() ||
         glm::distance(xyz(topology.rest_position[i]), xyz(topology.rest_position[j])) >
             1.01F * (particles.radius[i] + particles.radius[j]);
}

bool has_particle_contact(const Model& model) {
  std::size_t sides = 0;
  for (std::size_t source = 0; source < model.sources.size(); ++source)
    sides += (meets_itself(model, source) ? 2 : 0) + (meets_others(model, source) ? 1 : 0);
  return sides > 1;
}

}  // namespace

void ParticleContact::resolve(const Substep& s, std::vector<SphereAnchor>& sphere_anchors) {
  if (!has_particle_contact(s.model) || s.particles.count == 0) return;
  if (!list_holds(s)) {
    if (listed_ != 0) end_frame(sphere_anchors);
    measure_fat_bounds(s);
    choose_candidates(s);
    form_groups(s);
    list_pairs(s);
    restore_anchors(s, sphere_anchors);
  }
  s.workers.for_each_with_thread(
      slabs_.size(), [&](std::size_t slab, std::size_t thread) { slabs_[slab].resolve(s, scratch_[thread]); });
  seam_.resolve(s, scratch_[0]);
}

void ParticleContact::end_frame(std::vector<SphereAnchor>& sphere_anchors) const {
  sphere_anchors.clear();
  if (listed_ == 0) return;
  for (const SphereGroup& slab : slabs_) slab.add_anchors(sphere_anchors);
  seam_.add_anchors(sphere_anchors);
}

bool ParticleContact::list_holds(const Substep& s) const {
  if (listed_ != s.particles.count) return false;
  std::atomic<bool> holds = true;
  s.for_each_chunk([&](Range range) {
    if (any_strays(range, s.particles.position, s.displacement, fat_bounds_)) holds = false;
  });
  return holds;
}

void ParticleContact::measure_fat_bounds(const Substep& s) {
  const Particles& particles = s.particles;
  const auto frame = static_cast<float>(1 / s.model.solver.frame_rate);
  listed_ = particles.count;
  fat_bounds_.resize(particles.position.size());
  s.for_each_chunk([&](Range range) {
    for (std::size_t i = range.begin; i < range.end; ++i) {
      // A sphere round the path ahead: the rest of the frame if that is short, else at least this substep.
      const float radius = particles.radius[i];
      const float step = glm::length(xyz(s.displacement[i]));
      const float steps = std::clamp(1.2F * radius / std::max(step, 1e-12F), 1.0F, frame / s.h + 1);
      fat_bounds_[i] = {xyz(particles.position[i] + steps / 2 * s.displacement[i]),
                        0.08F * radius + 0.55F * steps * step};
      if (i >= listed_ || !is_loose(s.model, particles.source[i])) fat_bounds_[i].w = 1e15F;
    }
  });
}

// Leaves out the particles that are outside the bounds of everything they could meet.
void ParticleContact::choose_candidates(const Substep& s) {
  const Particles& particles = s.particles;
  const std::size_t sources = s.model.sources.size();
  const auto box_of = [&](std::size_t i) {
    return Box{four(fat_bounds_[i]), four(fat_bounds_[i])}.grown(particles.radius[i] + fat_bounds_[i].w);
  };
  bounds_.assign(sources, {});
  shared_.assign(sources, {});
  for (std::size_t i = 0; sources > 1 && i < particles.count; ++i) {
    if (meets_others(s.model, particles.source[i])) bounds_[particles.source[i]].include(box_of(i));
  }
  for (std::size_t own = 0; own < sources; ++own) {
    for (std::size_t other = 0; other < own; ++other) {
      if (!(bounds_[own].gap(bounds_[other]) < 0)) continue;
      const Box both{most(bounds_[own].low, bounds_[other].low), least(bounds_[own].high, bounds_[other].high)};
      for (const std::size_t source : {own, other}) shared_[source].include(both);
    }
  }
  candidates_.clear();
  for (Index i = 0; i < particles.count; ++i) {
    if (meets_itself(s.model, particles.source[i]) || box_of(i).gap(shared_[particles.source[i]]) <= 0)
      candidates_.push_back(i);
  }
}

void ParticleContact::form_groups(const Substep& s) {
  const Slabs cuts(fat_bounds_, candidates_);
  const auto fat_radius = [&](Index i) { return s.particles.radius[i] + fat_bounds_[i].w; };
  slabs_.resize(cuts.count());
  places_.assign(listed_, {});
  for (SphereGroup& slab : slabs_) slab.members.clear();
  seam_.members.clear();

  // For each slab: how far the spheres of earlier slabs reach forward, and those of later ones back.
  std::array<float, Slabs::most + 1> earlier{};
  std::array<float, Slabs::most + 1> later{};
  earlier.fill(-std::numeric_limits<float>::infinity());
  later.fill(std::numeric_limits<float>::infinity());
  for (const Index i : candidates_) {
    const std::size_t slab = cuts.slab_of(fat_bounds_[i]);
    places_[i] = {static_cast<Index>(slab), static_cast<Index>(slabs_[slab].members.size())};
    slabs_[slab].members.push_back(i);
    const float middle = fat_bounds_[i][cuts.axis()];
    if (middle + fat_radius(i) > earlier[slab + 1]) earlier[slab + 1] = middle + fat_radius(i);
    if (middle - fat_radius(i) < later[slab]) later[slab] = middle - fat_radius(i);
  }
  if (cuts.count() == 1) return;
  for (std::size_t slab = 1; slab < cuts.count(); ++slab) earlier[slab] = std::max(earlier[slab], earlier[slab - 1]);
  for (std::size_t slab = cuts.count(); slab-- > 0;) later[slab] = std::min(later[slab], later[slab + 1]);
  for (const Index i : candidates_) {
    const float middle = fat_bounds_[i][cuts.axis()];
    if (middle - fat_radius(i) > earlier[places_[i].slab] && middle + fat_radius(i) < later[places_[i].slab + 1])
      continue;
    places_[i].in_seam = static_cast<Index>(seam_.members.size());
    seam_.members.push_back(i);
  }
}

void ParticleContact::list_pairs(const Substep& s) {
  const Particles& particles = s.particles;
  // Then may_touch holds for every pair, and need not look each particle up.
  const bool all_meet = s.model.sources.size() == 1 && s.model.topology->sets.empty() &&
                        (s.model.bodies.empty() || s.model.topology->bodies[0].pins.empty());
  const auto meet = [&](Index i, Index j) { return all_meet || may_touch(s.model, particles, i, j); };
  scratch_.resize(s.workers.threads());
  s.workers.for_each_with_thread(slabs_.size(), [&](std::size_t slab, std::size_t thread) {
    slabs_[slab].list_pairs(s, fat_bounds_, meet, scratch_[thread]);
  });
  seam_.list_pairs(
      s, fat_bounds_, [&](Index i, Index j) { return places_[i].slab != places_[j].slab && meet(i, j); }, scratch_[0]);
}

void ParticleContact::restore_anchors(const Substep& s, const std::vector<SphereAnchor>& sphere_anchors) {
  const std::size_t parts = slabs_.size();
  s.workers.for_each(parts, [&](std::size_t part) {
    for (std::size_t k = sphere_anchors.size() * part / parts; k < sphere_anchors.size() * (part + 1) / parts; ++k) {
      const Place& first = places_[sphere_anchors[k].points[0]];
      const Place& second = places_[sphere_anchors[k].points[1]];
      if (first.slab == second.slab && first.slab != nowhere) {
        slabs_[first.slab].restore_anchor({first.in_slab, second.in_slab}, sphere_anchors[k].offset);
      } else if (first.in_seam != nowhere) {
        seam_.restore_anchor({first.in_seam, second.in_seam}, sphere_anchors[k].offset);
      }
    }
  });
}

}  // namespace wobble
