#include "sim/collision/particle_contact.h"

#include <cmath>
#include <glm/common.hpp>
#include <glm/vector_relational.hpp>
#include <limits>

#include "sim/collision/collider_contact.h"

namespace wobble {
namespace {

constexpr float parting_speed = 0.5F;  // m/s, the fastest that an old overlap is undone
constexpr float deep_overlap = 0.1F;   // of the summed radii
constexpr std::size_t most_pairs_each = 64;

bool meets_others(const SourceTraits& source) { return source.collides && !source.tracer; }
bool meets_itself(const SourceTraits& source) { return source.self_collision && !source.tracer; }

bool may_touch(const Model& model, const Particles& particles, Pair pair) {
  const auto [i, j] = pair;
  const Source source = particles.source[i];
  if (particles.position[i].w + particles.position[j].w == 0) return false;
  if (source != particles.source[j])
    return meets_others(model.sources[source]) && meets_others(model.sources[particles.source[j]]);
  if (!meets_itself(model.sources[source])) return false;
  // Neighbours in a cloth or a rope overlap by design.
  const Structure& structure = *model.structure;
  return source >= model.bodies.size() || structure.bodies[source].load == 0 ||
         glm::distance(xyz(structure.rest_position[i]), xyz(structure.rest_position[j])) >
             1.01F * (particles.radius[i] + particles.radius[j]);
}

// The line of centres where the two touch, if they do. A quick pair is tested along its whole path.
std::optional<glm::vec3> contact_normal(const glm::vec3& start, const glm::vec3& path, float reach) {
  const float travel = glm::dot(path, path);
  const float outside = glm::dot(start, start) - reach * reach;
  if (travel > 0.04F * reach * reach && outside > 0) {
    const float closing = -glm::dot(start, path);
    const float discriminant = closing * closing - travel * outside;
    if (closing <= 0 || discriminant <= 0 || closing - std::sqrt(discriminant) >= travel) return std::nullopt;
    return glm::normalize(start + (closing - std::sqrt(discriminant)) / travel * path);
  }
  const glm::vec3 end = start + path;
  if (glm::dot(end, end) >= reach * reach) return std::nullopt;
  const glm::vec3 line = travel > 0.04F * reach * reach ? start : end;
  const float squared = glm::dot(line, line);
  return squared > 1e-24F ? line / std::sqrt(squared) : glm::vec3(0.6F, 0.64F, 0.48F);
}

void part(const Substep& s, Pair pair, float least_bounce) {
  const auto [i, j] = pair;
  const Particles& particles = s.particles;
  const glm::vec3 start = xyz(particles.position[i] - particles.position[j]);
  const glm::vec3 path = xyz(s.displacement[i] - s.displacement[j]);
  const float reach = particles.radius[i] + particles.radius[j];
  const std::optional<glm::vec3> normal = contact_normal(start, path, reach);
  if (!normal) return;
  const glm::vec3 n = *normal;
  const SourceTraits& a = s.model.sources[particles.source[i]];
  const SourceTraits& b = s.model.sources[particles.source[j]];

  // A shallow overlap pushes back, which is what carries a pile. A deep one was there at birth, and is undone without
  // adding speed.
  const float closing = -glm::dot(path, n);
  const float old_depth = reach - glm::dot(start, n);
  const float depth = old_depth + closing;
  const float push = std::clamp(closing + parting_speed * s.h, 0.0F, std::max(depth, 0.0F));
  const float load = old_depth > deep_overlap * reach ? std::clamp(closing, 0.0F, push) : push;

  const glm::vec3 slip = path + closing * n;
  const float grip = (a.friction + b.friction) / 2 * load;
  const float slipped = glm::dot(slip, slip);
  const glm::vec3 friction = slipped > grip * grip ? grip / std::sqrt(slipped) * slip : slip;

  float kick = load / s.h;
  const float approach = glm::dot(xyz(s.velocity[j] - s.velocity[i]), n);
  if (approach > least_bounce) {
    const float rebound = (a.restitution + b.restitution) / 2 * approach;
    kick = std::max(rebound - glm::dot(xyz(s.next_velocity[i] - s.next_velocity[j]), n), 0.0F);
  }
  const float share = particles.position[i].w / (particles.position[i].w + particles.position[j].w);
  const glm::vec4 move = entry(push * n - friction);
  const glm::vec4 change = entry(kick * n - friction / s.h);
  s.displacement[i] += share * move;
  s.displacement[j] -= (1 - share) * move;
  s.next_velocity[i] += share * change;
  s.next_velocity[j] -= (1 - share) * change;
}

}  // namespace

bool has_particle_contact(const Model& model) {
  return std::ranges::any_of(model.sources, meets_itself) || std::ranges::count_if(model.sources, meets_others) > 1;
}

void ParticleContact::resolve(const Substep& s) {
  if (!has_particle_contact(s.model)) return;
  if (!list_holds(s)) list_pairs(s);
  const float least_bounce = std::max(resting_speed(s), 0.1F);
  for (const Pair pair : pairs_) part(s, pair, least_bounce);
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
    bool wanted = meets_itself(sources[own]);
    for (std::size_t other = 0; !wanted && meets_others(sources[own]) && other < sources.size(); ++other) {
      wanted = other != own && meets_others(sources[other]) &&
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
  listed_ = particles.count;
  room_.resize(listed_);
  for (std::size_t i = 0; i < listed_; ++i) {
    // A sphere round the path ahead: the rest of the frame if that is short, else at least this substep.
    const float radius = particles.radius[i];
    const float step = glm::length(xyz(s.displacement[i]));
    const float steps = std::clamp(1.2F * radius / std::max(step, 1e-12F), 1.0F, frame / s.h + 1);
    room_[i] = {xyz(particles.position[i] + steps / 2 * s.displacement[i]), 0.15F * radius + 0.55F * steps * step};
  }
  choose_candidates(s);
  // A burst born in one spot would pair everyone with everyone. The rest of it waits until the first have parted.
  grid_.find_pairs(spheres_, most_pairs_each * spheres_.size(), pairs_);
  for (Pair& pair : pairs_) pair = {candidates_[pair[0]], candidates_[pair[1]]};
  std::erase_if(pairs_, [&](Pair pair) { return !may_touch(s.model, particles, pair); });
}

}  // namespace wobble
