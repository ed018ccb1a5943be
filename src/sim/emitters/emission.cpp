#include "sim/emitters/emission.h"

#include <cmath>

#include "sim/core/random.h"
#include "sim/model/tolerance.h"

namespace wobble {
namespace {

Launch poured_from(const Emitter& emitter, const Launch& site, Random& random) {
  const glm::dvec3 nudge{random.centred(), random.centred(), random.centred()};
  return {site.offset + 2.0 * tolerance::slop * emitter.radius * nudge,
          (1 - emitter.speed_spread * random.unit()) * site.velocity +
              emitter.spread * glm::dvec3{random.centred(), 0, random.centred()}};
}

Launch draw_launch(const Emitter& emitter, Random& random) {
  const double speed = emitter.speed * (1 - emitter.speed_spread * random.unit());
  const glm::dvec3 scatter = emitter.source_size * glm::dvec3{random.centred(), random.centred(), random.centred()};
  if (emitter.shape == EmitterShape::fountain || emitter.shape == EmitterShape::waterfall) {
    const double rise = emitter.shape == EmitterShape::fountain ? speed : 0;
    return {scatter, {emitter.spread * random.centred(), rise, emitter.spread * random.centred()}};
  }
  glm::dvec3 outward = random.direction();
  if (emitter.shape == EmitterShape::hemisphere) outward.y = std::abs(outward.y);
  return {scatter + emitter.source_radius * outward, speed * outward};
}

}  // namespace

bool may_emit(const Emitter& emitter, const EmitterState& tally) {
  return !emitter.parent && tally.live < emitter.max_particles &&
         (emitter.rate > 0 || (emitter.burst_interval > 0 && emitter.burst > 0));
}

Emission::Emission(const Model& model, State& state, ExpressionCache& expressions)
    : model_(model), state_(state), expressions_(expressions), alive_(model.topology->start.count) {
  for (const EmitterState& emitter : state.emitters) alive_ += emitter.live;
  alive_ = std::max(alive_, state.particles.count);  // with the blocks of liquid
}

Placement Emission::place_at(const Emitter& emitter, double time) {
  if (!emitter.motion.moves()) return emitter.place;
  const Placement moved = placement_at(emitter.motion, time, expressions_);
  return {moved.rotation * emitter.place.rotation, moved(emitter.place.shift)};
}

bool Emission::add(std::size_t emitter, const Placement& place, const glm::dvec3& carried, double born, double now,
                   const Launch* site) {
  const Emitter& type = model_.emitters[emitter];
  EmitterState& tally = state_.emitters[emitter];
  if (tally.live >= type.max_particles || alive_ >= model_.particle_limit) return false;
  ++alive_;

  Random random(model_.world.seed, type.stream, tally.births);
  if (type.nozzle && site == nullptr) site = &type.nozzle->stream[tally.births % type.nozzle->stream.size()];
  const Launch launch = site != nullptr ? poured_from(type, *site, random) : draw_launch(type, random);
  const auto source = static_cast<Source>(model_.bodies.size() + emitter);
  const bool tracer = model_.sources[source].tracer;
  const glm::dvec3 velocity = tracer ? glm::dvec3(0) : place.rotation * launch.velocity + type.velocity + carried;
  const glm::dvec3 gravity = tracer ? glm::dvec3(0) : glm::dvec3(model_.world.gravity);
  const double age = now - born;
  state_.particles.add({.position = place(launch.offset) + age * (velocity + age / 2 * gravity),
                        .velocity = velocity + age * gravity,
                        .mass = type.nozzle ? model_.liquid_mass(source) : type.particle_mass,
                        .radius = type.radius * static_cast<float>(1 - type.radius_spread * random.unit()),
                        .source = source,
                        .driven = tracer});
  state_.births.push_back(
      {tally.births++, born, static_cast<float>(type.lifetime * (1 - type.lifetime_spread * random.unit()))});
  ++tally.live;
  state_.sources[source].still_frames = 0;
  return true;
}

void Emission::burst(std::size_t emitter, const Placement& place, const glm::dvec3& carried, double born, double now) {
  const Emitter& type = model_.emitters[emitter];
  const std::size_t count = type.nozzle ? type.nozzle->burst.size() : type.burst;
  for (std::size_t k = 0; k < count; ++k) {
    if (!add(emitter, place, carried, born, now, type.nozzle ? &type.nozzle->burst[k] : nullptr)) return;
  }
}

// It follows the particle back through the frame, so that a thin drain misses nothing.
bool Emission::is_drained(std::size_t particle) const {
  const Particles& particles = state_.particles;
  return std::ranges::any_of(model_.forces, [&](const Force& force) {
    const auto* drain = std::get_if<Drain>(&force.law);
    if (drain == nullptr || !force.acts_on(particles.source[particle])) return false;
    const glm::vec3 place = xyz(particles.position[particle]);
    const glm::vec3 back = -xyz(particles.velocity[particle]);
    float entered = 0;
    auto left = static_cast<float>(
        std::min(1 / model_.solver.frame_rate, state_.time - state_.births[particle - state_.first_emitted()].time));
    for (int axis = 0; axis < 3; ++axis) {
      const float speed = std::abs(back[axis]) > 1e-20F ? back[axis] : 1e-20F;
      const float low = (drain->low[axis] - place[axis]) / speed;
      const float high = (drain->high[axis] - place[axis]) / speed;
      entered = std::max(entered, std::min(low, high));
      left = std::min(left, std::max(low, high));
    }
    return entered <= left;
  });
}

void Emission::start(std::size_t emitter) {
  const double now = state_.time;
  state_.emitters[emitter].last_burst = now;
  if (!model_.emitters[emitter].parent)
    burst(emitter, place_at(model_.emitters[emitter], now), glm::dvec3(0), now, now);
}

void Emission::emit(double time, double h) {
  const double now = time + h;
  for (std::size_t index = 0; index < model_.emitters.size(); ++index) {
    const Emitter& emitter = model_.emitters[index];
    EmitterState& tally = state_.emitters[index];
    if (emitter.parent) continue;
    while (emitter.burst_interval > 0 && tally.last_burst + emitter.burst_interval <= now) {
      tally.last_burst = std::max(tally.last_burst + emitter.burst_interval, time);
      burst(index, place_at(emitter, tally.last_burst), glm::dvec3(0), tally.last_burst, now);
    }
    tally.owed += emitter.rate * h;
    while (tally.owed >= 1) {
      tally.owed -= 1;
      const double born = now - tally.owed / emitter.rate;
      if (!add(index, place_at(emitter, born), glm::dvec3(0), born, now)) tally.owed -= std::floor(tally.owed);
    }
  }
}

void Emission::retire(std::vector<Index>& places) {
  struct Death {
    std::size_t child;
    glm::dvec3 position;
    glm::dvec3 velocity;
  };
  std::vector<Death> deaths;
  Particles& particles = state_.particles;
  const std::size_t first = state_.first_emitted();
  std::size_t kept = first;
  std::size_t unmoved = first;  // The survivors from here to the next death are moved together.
  const auto close_up = [&](std::size_t end) {
    const std::size_t to = kept - (end - unmoved);
    if (to != unmoved) {
      particles.move({unmoved, end}, to);
      std::copy_n(state_.births.data() + (unmoved - first), end - unmoved, state_.births.data() + (to - first));
    }
    unmoved = end + 1;
  };
  constexpr Index gone = ~Index{0};
  const bool drains =
      std::ranges::any_of(model_.forces, [](const Force& force) { return std::holds_alternative<Drain>(force.law); });
  const bool in_contact = !state_.contacts.empty();
  if (in_contact) places.assign(state_.births.size(), gone);
  for (std::size_t i = first; i < particles.count; ++i) {
    const Birth& birth = state_.births[i - first];
    const bool held = state_.grab && state_.grab->particle == i;
    if (state_.time - birth.time < birth.lifetime && !(drains && is_drained(i))) {
      if (held) state_.grab->particle = static_cast<Index>(kept);
      if (in_contact) places[i - first] = static_cast<Index>(kept);
      ++kept;
      continue;
    }
    close_up(i);
    if (held) state_.grab.reset();
    --alive_;
    state_.sources[particles.source[i]].still_frames = 0;
    if (particles.source[i] < model_.bodies.size()) continue;
    const std::size_t emitter = particles.source[i] - model_.bodies.size();
    --state_.emitters[emitter].live;
    for (std::size_t child = 0; child < model_.emitters.size(); ++child) {
      if (model_.emitters[child].parent == emitter)
        deaths.push_back({child, xyz(particles.position[i]), xyz(particles.velocity[i])});
    }
  }
  close_up(particles.count);
  if (kept < particles.count) {
    for (ContactForce& contact : state_.contacts) {
      for (Index& point : contact.points) {
        if (point >= first && point < particles.count) point = places[point - first];
      }
    }
    std::erase_if(state_.contacts,
                  [](const ContactForce& contact) { return std::ranges::max(contact.points) == gone; });
  }
  particles.resize(kept);
  state_.births.resize(kept - first);
  for (const Death& death : deaths) {
    const Emitter& child = model_.emitters[death.child];
    burst(death.child, {child.place.rotation, death.position}, child.inherit * death.velocity, state_.time,
          state_.time);
  }
}

}  // namespace wobble
