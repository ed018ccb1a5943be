#include "sim/stepping/sleep.h"

#include <cmath>

#include "sim/emitters/emission.h"
#include "sim/integrators/integrator.h"
#include "sim/model/tolerance.h"

namespace wobble {
namespace {

int frames_to_sleep(const Model& model) {
  return std::max(2, static_cast<int>(tuning::time_to_sleep * model.solver.frame_rate));
}

bool changes_with_time(const Force& force) {
  if (const auto* flow = std::get_if<AmbientFlow>(&force.law)) return flow->gust > 0 && flow->velocity != glm::vec3(0);
  if (const auto* field = std::get_if<AccelerationField>(&force.law)) return depends_on_time(field->acceleration);
  if (const auto* flow = std::get_if<Flow>(&force.law)) return depends_on_time(flow->velocity);
  if (const auto* loads = std::get_if<PointLoads>(&force.law)) return loads->factor && depends_on_time(*loads->factor);
  if (const auto* attractor = std::get_if<Attractor>(&force.law))
    return attractor->path && depends_on_time(*attractor->path);
  return std::holds_alternative<Turbulence>(force.law);
}

bool may_sleep(const Model& model, const State& state) {
  return model.solver.sleep && !model.solver.integrator->needs_all_particles && !is_driven(model, state);
}

Box box_of(const Topology& topology, const Particles& particles, Range range) {
  Box box;
  for (std::size_t i = range.begin; i < range.end; ++i)
    if (!topology.is_rotation(i))
      box.include(Box{four(particles.position[i]), four(particles.position[i])}.grown(particles.radius[i]));
  return box;
}

}  // namespace

bool is_driven(const Model& model, const State& state) {
  if (state.grab || state.air_jet || std::ranges::any_of(model.forces, changes_with_time)) return true;
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    if (model.bodies[body].motion.moves() && !model.topology->bodies[body].pins.empty()) return true;
    const auto carried = [&](const Attachment& attachment) { return model.colliders[attachment.collider].moves(); };
    if (std::ranges::any_of(model.bodies[body].attachments, carried)) return true;
  }
  for (const Joint& joint : model.joints) {
    const bool runs = joint.motor_target ? depends_on_time(*joint.motor_target) : joint.motor_speed.value_or(0) != 0;
    const bool driven = runs || (joint.collider != no_index && model.colliders[joint.collider].moves());
    if (driven && !state.is_broken(joint.number)) return true;
  }
  for (std::size_t emitter = 0; emitter < model.emitters.size(); ++emitter) {
    if (may_emit(model.emitters[emitter], state.emitters[emitter])) return true;
  }
  return std::ranges::any_of(model.topology->sets, [&](const ElementSet& set) {
    return set.slot == MaterialSlot::muscle && model.material_of(set).amplitude > 0;
  });
}

bool SleepWatch::collider_approaches(const Model& model, double time, const Box& box) {
  return std::ranges::any_of(model.colliders, [&](const Collider& collider) {
    if (!collider.moves()) return false;
    if (collider.shape == Shape::plane || collider.shape == Shape::terrain) return true;
    const glm::vec3 before = placement_at(collider, time, expressions_).shift;
    const glm::vec3 after = placement_at(collider, time + 1 / model.solver.frame_rate, expressions_).shift;
    const float range = glm::length(collider.half_size) + collider.radius + 2 * glm::distance(before, after);
    return !(box.squared_distance(before) > range * range);
  });
}

bool SleepWatch::stays_asleep(const Island& island, const Topology& topology, const State& whole) {
  const Model& model = island.model;
  const auto awake = [&](Source source) {
    return whole.sources[source].still_frames < frames_to_sleep(model) ||
           whole.sources[source].integrator != model.solver.integrator->name;
  };
  if (std::ranges::any_of(island.sources(), awake) || !may_sleep(model, island.state)) return false;
  const bool colliders_move =
      std::ranges::any_of(model.colliders, [](const Collider& collider) { return collider.moves(); });
  bool pushed = false;
  Box box;
  island.for_each_range([&](Range range) {
    for (std::size_t i = range.begin; i < range.end; ++i)
      pushed = pushed || whole.particles.velocity[i] != glm::vec4(0);
    if (colliders_move) box.include(box_of(topology, whole.particles, range));
  });
  return !pushed && !collider_approaches(model, whole.time, box);
}

void SleepWatch::begin_frame(const Model& model, const State& state) {
  // In radii. A loose particle is then still if it moves by the tolerated error of its radius.
  constexpr float loose_size = tuning::tolerated_error / tuning::tolerated_shift;
  sizes_.clear();
  for (const BodyShape& body : model.topology->bodies) {
    const float radius =
        model.is_liquid(sizes_.size()) ? model.liquid_spacing / 2 : model.topology->start.radius[body.particles.begin];
    sizes_.push_back(body.is_connected() ? body.size : loose_size * radius);
  }
  for (const Emitter& emitter : model.emitters) sizes_.push_back(loose_size * emitter.radius);

  // Contact can leave a resting particle with a velocity that it never acts on, so the true test is on positions.
  constexpr float allowance = 30;
  const Particles& particles = state.particles;
  settling_ = true;
  for (std::size_t i = 0; settling_ && i < particles.count; ++i)
    settling_ = glm::length(particles.velocity[i]) <=
                allowance * tolerance::still_speed * (model.topology->is_rotation(i) ? 2 : sizes_[particles.source[i]]);
  if (settling_) start_ = particles.position;
}

void SleepWatch::end_frame(const Model& model, State& state) {
  Particles& particles = state.particles;
  bool still = settling_ && may_sleep(model, state) && start_.size() == particles.position.size();
  const float step = tolerance::still_speed / static_cast<float>(model.solver.frame_rate);
  sums_.assign(sizes_.size(), glm::dvec4(0));
  for (std::size_t i = 0; still && i < particles.count; ++i) {
    if (model.topology->is_rotation(i)) {
      // At half a turn, the parameters of an orientation may change their sign.
      const glm::vec3 now = xyz(particles.position[i]);
      still = std::min(glm::distance(now, xyz(start_[i])), glm::distance(-now, xyz(start_[i]))) <= step;
      continue;
    }
    still = glm::length(particles.position[i] - start_[i]) <= step * sizes_[particles.source[i]];
    sums_[particles.source[i]] += glm::dvec4(glm::dvec3(particles.position[i]) + glm::dvec3(particles.remainder[i]), 1);
  }
  const auto centre = [&](std::size_t source) { return glm::dvec3(sums_[source]) / std::max(sums_[source].w, 1.0); };
  int frames = still ? std::ranges::min_element(state.sources, {}, &SourceState::still_frames)->still_frames + 1 : 0;
  for (std::size_t source = 0; frames > 1 && source < sizes_.size(); ++source) {
    if (glm::distance(centre(source), state.sources[source].still_centre) > tuning::still_shift * sizes_[source])
      frames = 1;
  }
  for (std::size_t source = 0; source < sizes_.size(); ++source) {
    state.sources[source].still_frames = std::min(frames, frames_to_sleep(model));
    if (frames == 1) state.sources[source].still_centre = centre(source);
  }
  if (frames >= frames_to_sleep(model) &&
      !collider_approaches(model, state.time, box_of(*model.topology, particles, {0, particles.count})))
    std::ranges::fill(particles.velocity, glm::vec4(0));
}

}  // namespace wobble
