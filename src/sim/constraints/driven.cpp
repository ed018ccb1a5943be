#include "sim/constraints/driven.h"

#include <algorithm>

#include "sim/forces/surroundings.h"
#include "sim/integrators/integrator.h"

namespace wobble {

namespace {

// Where it is due now, and how far that moves in the substep.
std::array<glm::dvec3, 2> path_of(const Attachment& attachment, const PlacedCollider& placed) {
  const auto local = [&](float phase) {
    return attachment.triangle == no_index ? attachment.place
                                           : attachment.at(placed.mesh->corners(attachment.triangle, phase));
  };
  const glm::vec3 now = local(placed.phase);
  return {placed.to_world(now), placed.move_of(now, local(placed.phase + placed.phase_step) - now)};
}

}  // namespace

void drive_pins(const Model& model, std::span<const PlacedCollider> colliders, Particles& particles,
                ExpressionCache& expressions, double time, float h, std::optional<double> due) {
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    const BodyShape& shape = model.topology->bodies[body];
    if (shape.pins.empty()) continue;
    const Motion& motion = model.bodies[body].motion;
    const Placement before = placement_at(motion, time, expressions);
    const Placement after = placement_at(motion, time + h, expressions);
    for (const Pin& pin : shape.pins) {
      std::array path{glm::dvec3(pin.place), glm::dvec3(0)};
      if (pin.attachment != no_index) {
        const Attachment& attachment = model.bodies[body].attachments[pin.attachment];
        path = path_of(attachment, colliders[attachment.collider]);
      } else if (pin.moves && motion.moves()) {
        path = {before(pin.place), after(pin.place) - before(pin.place)};
      } else if (xyz(particles.position[pin.particle]) == pin.place) {
        particles.velocity[pin.particle] = particles.remainder[pin.particle] = glm::vec4(0);
        continue;
      }
      glm::dvec3 step =
          path[0] - glm::dvec3(particles.position[pin.particle]) - glm::dvec3(particles.remainder[pin.particle]);
      const double left = due.value_or(0) - time;
      step *=
          std::min(1.0, left > h / 2 ? h / left : tuning::pin_catch_up_speed * h / std::max(glm::length(step), 1e-30));
      particles.velocity[pin.particle] = entry((step + path[1]) / static_cast<double>(h));
    }
    for (const auto& [segment, number] : shape.clamps) {
      const Pin& pin = shape.pins[number];
      glm::mat3 swing(0);
      if (pin.attachment != no_index) {
        swing = colliders[model.bodies[body].attachments[pin.attachment].collider].swing;
      } else if (pin.moves) {
        swing = (after.rotation - before.rotation) * glm::transpose(before.rotation);
      }
      const std::size_t row = shape.particles.end + segment;
      particles.velocity[row] = entry(swing * xyz(particles.position[row]) / h);
    }
  }
}

void drive_tracers(const Model& model, Particles& particles, ExpressionCache& expressions, double time, float h) {
  if (std::ranges::none_of(model.sources, &SourceTraits::tracer)) return;
  std::size_t i = 0;
  const auto sample = [&](const glm::dvec3& offset, double elapsed) {
    return flow_at(model, expressions, particles.source[i], glm::dvec3(particles.position[i]) + offset, time + elapsed);
  };
  const FlowSampler flow = std::cref(sample);
  const auto trace = model.solver.integrator->trace;
  for (; i < particles.count; ++i) {
    if (model.sources[particles.source[i]].tracer && !model.topology->is_rotation(i))
      particles.velocity[i] = entry(trace != nullptr ? trace(flow, h) : flow(glm::dvec3(0), 0));
  }
}

}  // namespace wobble
