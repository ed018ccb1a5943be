#include "sim/collision/detection/sphere_contacts.h"

#include <atomic>
#include <cmath>
#include <glm/common.hpp>
#include <glm/vector_relational.hpp>
#include <limits>
#include <ranges>

#include "sim/collision/detection/sphere_pairs.h"

namespace wobble {
namespace {

constexpr float unlisted = 1e15F;  // m, the fat bound of what is no sphere

// Surfaces and ropes have their own contact, but the weight at a rope's end is a sphere too.
bool is_sphere(const Model& model, const Particles& particles, std::size_t i) {
  const Source source = particles.source[i];
  if (source >= model.bodies.size()) return !model.sources[source].tracer;
  const BodyShape& body = model.topology->bodies[source];
  return !model.sources[source].tracer && (body.is_loose() || body.is_weight(particles, i));
}

bool has_spheres(const Model& model, std::size_t source) {
  if (source >= model.bodies.size()) return !model.sources[source].tracer;
  const BodyShape& body = model.topology->bodies[source];
  if (body.kind != BodyKind::rope) return body.is_loose() && !model.sources[source].tracer;
  return std::ranges::any_of(std::views::iota(body.particles.begin, body.particles.end),
                             [&](std::size_t i) { return body.is_weight(model.topology->start, i); });
}

bool may_touch(const Model& model, const Particles& particles, Index i, Index j) {
  const Source source = particles.source[i];
  if (particles.position[i].w + particles.position[j].w == 0) return false;
  if (model.is_liquid(source) && model.is_liquid(particles.source[j])) return false;
  if (source != particles.source[j])
    return model.sources[source].collides && model.sources[particles.source[j]].collides;
  if (!model.sources[source].self_collision) return false;
  // Particles that springs hold together may overlap by design.
  const Topology& topology = *model.topology;
  return source >= model.bodies.size() || !topology.bodies[source].is_connected() ||
         glm::distance(xyz(topology.rest_position[i]), xyz(topology.rest_position[j])) >
             1.01F * (particles.radius[i] + particles.radius[j]);
}

}  // namespace

bool has_sphere_contact(const Model& model) {
  std::size_t sides = model.has_liquid() ? 1 : 0;
  for (std::size_t source = 0; source < model.sources.size(); ++source) {
    const SourceTraits& traits = model.sources[source];
    if (has_spheres(model, source) && !traits.liquid)
      sides += (traits.self_collision ? 2 : 0) + (traits.collides ? 1 : 0);
  }
  return sides > 1;
}

void SphereContacts::begin_frame(const Model& model) {
  needed_ = has_sphere_contact(model);
  listed_ = 0;
}

void SphereContacts::find(const Substep& s, ContactCache& cache, ContactSet& set) {
  if (!needed_ || s.particles.count == 0) {
    set.slabs.clear();
    set.seam.spheres.clear();
    return;
  }
  if (!list_holds(s)) {
    cache.keep(set, ContactKind::spheres);
    measure_fat_bounds(s);
    choose_candidates(s);
    form_groups(s);
    list_pairs(s, set);
    restore(s, cache, set);
  }
  std::atomic<bool> overlaps = measure_spheres(s, set.seam.spheres);
  workers_for(set.pair_batches(), s.workers).for_each_with_thread(slabs_.size(), [&](std::size_t slab, std::size_t) {
    if (measure_spheres(s, set.slabs[slab].spheres)) overlaps = true;
  });
  const bool found = !set.seam.spheres.empty() || std::ranges::any_of(set.slabs, &ContactGroup::size);
  const bool bounces =
      std::ranges::any_of(s.model.sources, [](const SourceTraits& source) { return source.restitution > 0; });
  set.summary.include({found, found && bounces, overlaps});
}

bool SphereContacts::list_holds(const Substep& s) const {
  if (listed_ != s.particles.count) return false;
  std::atomic<bool> holds = true;
  s.for_each_chunk([&](Range range) {
    if (any_strays(range, s.particles.position, s.displacement, fat_bounds_)) holds = false;
  });
  return holds;
}

void SphereContacts::measure_fat_bounds(const Substep& s) {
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
      if (i >= listed_ || !is_sphere(s.model, particles, i)) fat_bounds_[i].w = unlisted;
    }
  });
}

// Leaves out the particles that are outside the bounds of everything they could meet.
void SphereContacts::choose_candidates(const Substep& s) {
  const Particles& particles = s.particles;
  const std::size_t sources = s.model.sources.size();
  const auto box_of = [&](std::size_t i) {
    return Box{four(fat_bounds_[i]), four(fat_bounds_[i])}.grown(particles.radius[i] + fat_bounds_[i].w);
  };
  bounds_.assign(sources, {});
  shared_.assign(sources, {});
  for (std::size_t i = 0; sources > 1 && i < particles.count; ++i) {
    if (s.model.sources[particles.source[i]].collides && fat_bounds_[i].w != unlisted)
      bounds_[particles.source[i]].include(box_of(i));
  }
  for (std::size_t own = 0; own < sources; ++own) {
    for (std::size_t other = 0; other < own; ++other) {
      if (!(bounds_[own].gap(bounds_[other]) < 0) || (s.model.is_liquid(own) && s.model.is_liquid(other))) continue;
      const Box both{most(bounds_[own].low, bounds_[other].low), least(bounds_[own].high, bounds_[other].high)};
      for (const std::size_t source : {own, other}) shared_[source].include(both);
    }
  }
  candidates_.clear();
  for (Index i = 0; i < particles.count; ++i) {
    if (fat_bounds_[i].w == unlisted) continue;
    if (s.model.sources[particles.source[i]].self_collision || box_of(i).gap(shared_[particles.source[i]]) <= 0)
      candidates_.push_back(i);
  }
}

void SphereContacts::form_groups(const Substep& s) {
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

void SphereContacts::list_pairs(const Substep& s, ContactSet& set) {
  const Particles& particles = s.particles;
  // Then may_touch holds for every pair, and need not look each particle up.
  const bool all_meet = s.model.sources.size() == 1 && s.model.topology->sets.empty() &&
                        (s.model.bodies.empty() || s.model.topology->bodies[0].pins.empty());
  const auto meet = [&](Index i, Index j) { return all_meet || may_touch(s.model, particles, i, j); };
  scratch_.resize(s.workers.threads());
  set.slabs.resize(slabs_.size());
  s.workers.for_each_with_thread(slabs_.size(), [&](std::size_t slab, std::size_t thread) {
    slabs_[slab].list_pairs(s, fat_bounds_, meet, scratch_[thread], set.slabs[slab].spheres);
  });
  seam_.list_pairs(
      s, fat_bounds_, [&](Index i, Index j) { return places_[i].slab != places_[j].slab && meet(i, j); }, scratch_[0],
      set.seam.spheres);
}

// Most listed pairs bear no force, so each force looks for its pair. The other way round, a pit takes a tenth longer.
void SphereContacts::restore(const Substep& s, const ContactCache& cache, ContactSet& set) const {
  const std::span forces = cache.all(ContactKind::spheres);
  const std::size_t parts = slabs_.size();
  s.workers.for_each(parts, [&](std::size_t part) {
    for (std::size_t k = forces.size() * part / parts; k < forces.size() * (part + 1) / parts; ++k) {
      const Place& first = places_[forces[k].points[0]];
      const Place& second = places_[forces[k].points[1]];
      if (first.slab == second.slab && first.slab != nowhere) {
        slabs_[first.slab].restore({first.in_slab, second.in_slab}, forces[k], set.slabs[first.slab].spheres);
      } else if (first.in_seam != nowhere) {
        seam_.restore({first.in_seam, second.in_seam}, forces[k], set.seam.spheres);
      }
    }
  });
  if (!assertions_are_on) return;
  const auto check = [&](const ContactGroup& group) {
    for (const SphereBatch& batch : group.spheres) {
      for_each_lane(batch, [&](std::size_t lane) {
        const glm::vec3 known = cache.find(ContactKind::spheres, batch.name(lane)).force;
        WOBBLE_ASSERT(!(glm::distance(batch.force.get(lane), known) > 0));
      });
    }
  };
  std::ranges::for_each(set.slabs, check);
  check(set.seam);
}

}  // namespace wobble
