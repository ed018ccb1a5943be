#include "lab/frame.h"
#include "sim/statics/settle.h"

#include <chrono>
#include <cmath>

namespace wobble {
namespace {

void take_model(Frame& frame, Model model) {
  if (model.topology != frame.model().topology)
    frame.setup = std::make_shared<const Setup>(Setup{frame.scene(), std::move(model)});
}

}  // namespace

void take_stock(Frame& frame, Simulator& simulator) {
  frame.report.plan = simulator.plan(frame.model(), frame.state);
  frame.report.methods = simulator.assign_methods(frame.model(), frame.state);
  frame.measures = measure(frame.model(), frame.state);
}

Frame first_frame(const Scene& scene, Simulator& simulator) { return frame_from(start_of(scene), simulator); }

Frame frame_from(const Start& start, Simulator& simulator) {
  Frame frame{std::make_shared<const Setup>(Setup{start.scene, start.model}), start.state};
  take_stock(frame, simulator);
  return frame;
}

Frame next_frame(const Frame& frame, Simulator& simulator) {
  Frame next{frame.setup, frame.state};
  Model model = frame.model();
  const auto start = std::chrono::steady_clock::now();
  next.report = simulator.advance(model, next.state);
  next.step_ms = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
  if (next.report.divergence) {
    Frame last_good = frame;
    last_good.report = next.report;
    return last_good;
  }
  take_model(next, std::move(model));
  next.measures = measure(next.model(), next.state);
  next.trails = extended(frame.trails, next.scene(), next.model(), next.state);
  return next;
}

Frame settled_frame(const Frame& frame, Simulator& simulator, const NormalMode* mode, double amplitude) {
  Frame rest{frame.setup, frame.state};
  Model model = frame.model();
  rest.state.grab.reset();
  settle(model, rest.state);
  if (mode != nullptr && mode->shape.size() == rest.state.particles.count)
    excite(*mode, amplitude, rest.state.particles);
  take_model(rest, std::move(model));
  take_stock(rest, simulator);
  return rest;
}

Frame cut_frame(const Frame& frame, const Blade& blade) {
  Frame after = frame;
  Model model = frame.model();
  cut(model, after.state, blade);
  take_model(after, std::move(model));
  return after;
}

Frame posed_frame(const Frame& frame, Simulator& simulator) {
  Frame posed = frame;
  if (!frame.state.grab || frame.model().is_liquid(frame.state.particles.source[frame.state.grab->particle]))
    return posed;
  Model still = frame.model();
  still.world = {.damping = 25};
  still.solver = {.integrator = find_integrator("auto")};
  still.forces.clear();
  for (Body& body : still.bodies) body.motion = {}, body.tear_at.reset();
  for (Joint& joint : still.joints) joint.motor_speed.reset();
  for (Collider& collider : still.colliders) {
    ExpressionCache expressions;
    collider.place = placement_at(collider, frame.state.time, expressions);
    collider.motion = {};
    collider.frozen_time = frame.state.time;
  }
  for (Emitter& emitter : still.emitters) emitter.max_particles = 0;
  State trial = frame.state;
  std::ranges::fill(trial.sources, SourceState());
  std::ranges::fill(trial.particles.velocity, glm::vec4(0));
  for (Birth& birth : trial.births) birth.lifetime = std::numeric_limits<float>::infinity();
  for (int step = 0; step < 4; ++step) {
    if (simulator.advance(still, trial).divergence) return posed;
  }

  const Index held = frame.state.grab->particle;
  const Source source = frame.state.particles.source[held];
  const bool joined = source < still.bodies.size() && still.topology->bodies[source].is_connected();
  const Range moved = joined ? still.topology->bodies[source].rows() : Range{held, held + std::size_t{1}};
  std::copy_n(&trial.particles.position[moved.begin], moved.size(), &posed.state.particles.position[moved.begin]);
  posed.state.grab = trial.grab;
  if (joined && !trial.plastic_rest_of(source).empty()) {
    posed.state.plastic_rest.resize(trial.plastic_rest.size());
    posed.state.plastic_rest[source] = trial.plastic_rest[source];
  }
  posed.state.sources[source] = {};
  posed.measures = measure(posed.model(), posed.state);
  return posed;
}

}  // namespace wobble
