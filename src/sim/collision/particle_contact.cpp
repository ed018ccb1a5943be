#include "sim/collision/particle_contact.h"

#include <cmath>
#include <glm/common.hpp>
#include <glm/vector_relational.hpp>
#include <limits>
#include <numeric>

#include "sim/collision/sphere_pairs.h"

namespace wobble {
namespace {

constexpr std::size_t most_pairs_each = 64;

// Surfaces and ropes have their own contact.
bool is_loose(const Model& model, std::size_t source) {
  return !model.sources[source].tracer && (source >= model.bodies.size() || model.structure->bodies[source].is_loose());
}
bool meets_others(const Model& model, std::size_t source) {
  return model.sources[source].collides && is_loose(model, source);
}
bool meets_itself(const Model& model, std::size_t source) {
  return model.sources[source].self_collision && is_loose(model, source);
}

bool may_touch(const Model& model, const Particles& particles, Pair pair) {
  const auto [i, j] = pair;
  const Source source = particles.source[i];
  if (particles.position[i].w + particles.position[j].w == 0) return false;
  if (source != particles.source[j]) return meets_others(model, source) && meets_others(model, particles.source[j]);
  if (!meets_itself(model, source)) return false;
  // Particles that springs hold together may overlap by design.
  const Structure& structure = *model.structure;
  return source >= model.bodies.size() || structure.bodies[source].load == 0 ||
         glm::distance(xyz(structure.rest_position[i]), xyz(structure.rest_position[j])) >
             1.01F * (particles.radius[i] + particles.radius[j]);
}

bool has_particle_contact(const Model& model) {
  std::size_t sides = 0;
  for (std::size_t source = 0; source < model.sources.size(); ++source)
    sides += (meets_itself(model, source) ? 2 : 0) + (meets_others(model, source) ? 1 : 0);
  return sides > 1;
}

}  // namespace

void ParticleContact::begin_frame(const State& state) {
  listed_ = 0;
  sticking_ = state.sticking;
}

void ParticleContact::resolve(const Substep& s) {
  if (!has_particle_contact(s.model) || s.particles.count == 0) return;
  if (!list_holds(s)) list_pairs(s);
  if (pairs_.empty()) return;
  s.assign(before_, s.displacement);
  part_spheres(s, set_, before_, grips_);
  s.assign(s.next_velocity, 1 / s.h * (s.displacement - before_) + s.next_velocity);
}

void ParticleContact::end_frame(State& state) {
  if (listed_ == 0) sticking_.clear();
  collect_sticking();
  state.sticking = sticking_;
}

void ParticleContact::collect_sticking() {
  if (listed_ == 0) return;
  sticking_.clear();
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    if (grips_[lanes_[k]] != glm::vec4(0)) sticking_.push_back({pairs_[k], xyz(grips_[lanes_[k]])});
  }
}

// The order in which pairs are parted decides how far each sinks in. If it changed with the grid, a pile would tremble.
void ParticleContact::sort_pairs(const Substep& s) {
  counts_.assign(s.particles.count + 1, 0);
  std::size_t kept = 0;
  for (const auto& [a, b] : found_) {
    const Pair pair{candidates_[std::min(a, b)], candidates_[std::max(a, b)]};
    if (!may_touch(s.model, s.particles, pair)) continue;
    found_[kept++] = pair;
    ++counts_[pair[0] + 1];
  }
  std::partial_sum(counts_.begin(), counts_.end(), counts_.begin());
  levels_ = counts_;
  pairs_.resize(kept);
  for (const Pair& pair : std::span(found_).first(kept)) {
    Index slot = levels_[pair[0]]++;
    for (; slot > counts_[pair[0]] && pairs_[slot - 1][1] > pair[1]; --slot) pairs_[slot] = pairs_[slot - 1];
    pairs_[slot] = pair;
  }
}

// Each pair goes in the first batch with room after the last that holds either particle, which keeps the order.
void ParticleContact::pack_pairs(const Substep& s) {
  constexpr ElementLayout layout = layout_of(ElementKind::touch);
  levels_.assign(s.particles.count, 0);
  counts_.assign(1, 0);  // By batch: itself if it has room, and else a later one to try.
  lanes_.resize(pairs_.size());
  set_.batches.clear();
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    const auto [i, j] = pairs_[k];
    Index batch = std::max(levels_[i], levels_[j]);
    while (counts_[batch] != batch) batch = counts_[batch] = counts_[counts_[batch]];
    if (batch == set_.batches.size()) {
      set_.batches.push_back({.first = {i, j}});
      counts_.push_back(batch + 1);
    }
    std::uint16_t& live = set_.batches[batch].live;
    lanes_[k] = batch * static_cast<Index>(batch_width) + std::countr_one(live);
    live = static_cast<std::uint16_t>(live << 1U | 1U);
    if (live == 0xffff) counts_[batch] = batch + 1;
    levels_[i] = levels_[j] = batch + 1;
  }

  const std::size_t lanes = set_.batches.size() * batch_width;
  set_.particles.resize(lanes * layout.corners);
  set_.rest.assign(lanes * layout.constants, 0);
  grips_.assign(lanes, glm::vec4(0));
  for (std::size_t row = 0; row < set_.batches.size() * layout.corners; ++row) {
    std::fill_n(&set_.particles[row * batch_width], batch_width, set_.batches[row / 2].first[row % 2]);
  }
  auto stuck = sticking_.begin();
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    const auto [i, j] = pairs_[k];
    const std::size_t lane = lanes_[k] % batch_width;
    const SourceTraits& a = s.model.sources[s.particles.source[i]];
    const SourceTraits& b = s.model.sources[s.particles.source[j]];
    Index* particles = &set_.particles[(lanes_[k] - lane) * layout.corners + lane];
    float* rest = &set_.rest[(lanes_[k] - lane) * layout.constants + lane];
    particles[0] = i;
    particles[batch_width] = j;
    rest[touch_reach * batch_width] = s.particles.radius[i] + s.particles.radius[j];
    rest[touch_friction * batch_width] = (a.friction + b.friction) / 2;
    rest[touch_restitution * batch_width] = (a.restitution + b.restitution) / 2;
    while (stuck != sticking_.end() && stuck->particles < pairs_[k]) ++stuck;
    if (stuck != sticking_.end() && stuck->particles[0] == i && stuck->particles[1] == j)
      grips_[lanes_[k]] = entry(stuck->offset);
  }
}

bool ParticleContact::list_holds(const Substep& s) const {
  if (listed_ != s.particles.count || listed_ == 0) return false;
  for (std::size_t i = 0; i < listed_; ++i) {
    const glm::vec3 strayed = xyz(s.particles.position[i] + s.displacement[i] - room_[i]);
    if (glm::dot(strayed, strayed) > room_[i].w * room_[i].w) return false;
  }
  return true;
}

// Leaves out the particles that are outside the bounds of everything they could meet.
void ParticleContact::choose_candidates(const Substep& s) {
  const Particles& particles = s.particles;
  const std::vector<SourceTraits>& sources = s.model.sources;
  constexpr float infinity = std::numeric_limits<float>::infinity();
  bounds_.assign(sources.size(), {glm::vec3(infinity), glm::vec3(-infinity)});
  for (std::size_t i = 0; i < particles.count; ++i) {
    auto& [low, high] = bounds_[particles.source[i]];
    low = glm::min(low, xyz(room_[i]) - (particles.radius[i] + room_[i].w));
    high = glm::max(high, xyz(room_[i]) + (particles.radius[i] + room_[i].w));
  }
  candidates_.clear();
  spheres_.clear();
  for (Index i = 0; i < particles.count; ++i) {
    const Source own = particles.source[i];
    const glm::vec3 centre = xyz(room_[i]);
    const float reach = particles.radius[i] + room_[i].w;
    bool wanted = meets_itself(s.model, own);
    for (std::size_t other = 0; !wanted && meets_others(s.model, own) && other < sources.size(); ++other) {
      wanted = other != own && meets_others(s.model, other) &&
               glm::all(glm::lessThan(bounds_[other][0], centre + reach)) &&
               glm::all(glm::lessThan(centre - reach, bounds_[other][1]));
    }
    if (!wanted) continue;
    candidates_.push_back(i);
    spheres_.emplace_back(centre, reach);
  }
}

void ParticleContact::list_pairs(const Substep& s) {
  const Particles& particles = s.particles;
  const auto frame = static_cast<float>(1 / s.model.solver.frame_rate);
  collect_sticking();
  listed_ = particles.count;
  room_.resize(listed_);
  for (std::size_t i = 0; i < listed_; ++i) {
    // A sphere round the path ahead: the rest of the frame if that is short, else at least this substep.
    const float radius = particles.radius[i];
    const float step = glm::length(xyz(s.displacement[i]));
    const float steps = std::clamp(1.2F * radius / std::max(step, 1e-12F), 1.0F, frame / s.h + 1);
    room_[i] = {xyz(particles.position[i] + steps / 2 * s.displacement[i]), 0.08F * radius + 0.55F * steps * step};
    if (!is_loose(s.model, particles.source[i])) room_[i].w = 1e15F;
  }
  choose_candidates(s);
  // A burst born in one spot would pair everyone with everyone. The rest of it waits until the first have parted.
  grid_.find_pairs(spheres_, most_pairs_each * spheres_.size(), found_);
  sort_pairs(s);
  pack_pairs(s);
}

}  // namespace wobble
