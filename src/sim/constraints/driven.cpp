#include "sim/constraints/driven.h"

#include <algorithm>

#include "sim/forces/surroundings.h"
#include "sim/integrators/integrator.h"

namespace wobble {

void drive_pins(const Model& model, Particles& particles, ExpressionCache& expressions, double time, float h) {
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    const Motion& motion = model.bodies[body].motion;
    const Placement before = placement_at(motion, time, expressions);
    const Placement after = placement_at(motion, time + h, expressions);
    for (const Pin& pin : model.topology->bodies[body].pins) {
      const bool moves = pin.moves && motion.moves();
      if (!moves && xyz(particles.position[pin.particle]) == pin.place) {
        particles.velocity[pin.particle] = particles.remainder[pin.particle] = glm::vec4(0);
        continue;
      }
      const glm::dvec3 due = moves ? before(pin.place) : glm::dvec3(pin.place);
      glm::dvec3 step =
          due - glm::dvec3(particles.position[pin.particle]) - glm::dvec3(particles.remainder[pin.particle]);
      step *= std::min(1.0, tuning::pin_catch_up_speed * h / std::max(glm::length(step), 1e-30));
      if (moves) step += after(pin.place) - due;
      particles.velocity[pin.particle] = entry(step / static_cast<double>(h));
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
    if (model.sources[particles.source[i]].tracer)
      particles.velocity[i] = entry(trace != nullptr ? trace(flow, h) : flow(glm::dvec3(0), 0));
  }
}

}  // namespace wobble
