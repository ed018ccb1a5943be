#include "sim/simulator.h"

#include <cmath>

#include "sim/constraints/driven.h"
#include "sim/constraints/grab.h"
#include "sim/constraints/limits.h"
#include "sim/emitters/emission.h"
#include "sim/stepping/free_flight.h"
#include "sim/tearing/cracks.h"

namespace wobble {

namespace {

// Half the world's damping before a step and half after (Strang) is exact alone, and second order with the rest.
float half_decay(const Model& model, double step) {
  return static_cast<float>(std::exp(-model.world.damping * step / 2));
}

}  // namespace

State bodies_at_start(const Model& model, double time) {
  State state{.frame = std::llround(time * model.solver.frame_rate), .time = time, .particles = model.topology->start};
  state.emitters.resize(model.emitters.size());
  ExpressionCache expressions;
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    if (!model.bodies[body].motion.moves()) continue;
    const Placement place = placement_at(model.bodies[body].motion, time, expressions);
    const Range range = model.topology->bodies[body].particles;
    for (glm::vec4& position : std::span(state.particles.position).subspan(range.begin, range.size())) {
      position = {place(xyz(position)), position.w};
    }
  }
  return state;
}

State initial_state(const Model& model) {
  State state = bodies_at_start(model, 0);
  ExpressionCache expressions;
  for (std::size_t emitter = 0; emitter < model.emitters.size(); ++emitter)
    Emission(model, state, expressions).start(emitter);
  return state;
}

FrameReport Simulator::advance(Model& model, State& state) {
  FrameReport report{.plan = plan(model, state)};
  const double h = report.plan.step;
  particle_contact_.begin_frame();
  const bool in_blocks = flies_freely(model, state) && report.plan.stable();
  if (in_blocks) fly_in_blocks(model, state, report.plan);
  Emission emission(model, state, expressions_);
  // By the end of a frame a blow-up has spread everywhere, so a risky step is watched as it goes.
  const float alarming_speed = report.plan.stable() ? 0 : 10 * (1 + find_fastest(state.particles).speed);
  std::optional<Index> first_sign;
  for (int k = 0; !in_blocks && k < report.plan.substeps; ++k) {
    substep(model, state, state.time + k * h, h, report.solve);
    emission.emit(state.time + k * h, h);
    if (alarming_speed == 0 || first_sign) continue;
    if (const Fastest fastest = find_fastest(state.particles); !(fastest.speed < alarming_speed))
      first_sign = fastest.particle;
  }
  state.time = static_cast<double>(++state.frame) / model.solver.frame_rate;
  report.divergence = find_divergence(model, state, report.plan, first_sign);
  particle_contact_.end_frame(state.sphere_anchors);
  emission.retire(places_);
  if (!report.divergence) add_cracks(model, state, overstrained(model, state));
  return report;
}

void Simulator::fly_in_blocks(const Model& model, State& state, const StepPlan& plan) {
  constexpr std::size_t parts = 16;
  while (fliers_.size() < parts) fliers_.emplace_back(std::make_unique<Simulator>(1), State());
  const std::size_t count = state.particles.count;
  const std::size_t blocks = (count + flight_block - 1) / flight_block;
  workers_.for_each_uneven(parts, [&](std::size_t part) {
    auto& [simulator, block] = fliers_[part];
    SolveReport report;
    block.air_jet = state.air_jet;
    for (std::size_t index = blocks * part / parts; index < blocks * (part + 1) / parts; ++index) {
      copy_particles(state.particles, {index * flight_block, std::min(count, (index + 1) * flight_block)},
                     block.particles);
      for (int k = 0; k < plan.substeps; ++k) {
        const std::size_t next = (index + 1) * flight_block;
        prefetch_particles(state.particles,
                           {next + flight_block * k / plan.substeps, next + flight_block * (k + 1) / plan.substeps});
        simulator->substep(model, block, state.time + k * plan.step, plan.step, report);
      }
      copy_motion_back(block.particles, index * flight_block, state.particles);
    }
  });

  SolveReport unused;
  newborn_.particles.resize(0);
  newborn_.births.clear();
  newborn_.emitters = state.emitters;
  newborn_.air_jet = state.air_jet;
  for (int k = 0; k < plan.substeps; ++k) {
    substep(model, newborn_, state.time + k * plan.step, plan.step, unused);
    Emission(model, newborn_, expressions_).emit(state.time + k * plan.step, plan.step);
  }
  for (std::size_t i = 0; i < newborn_.particles.count; ++i) state.particles.add(newborn_.particles.at(i));
  copy_motion_back(newborn_.particles, count, state.particles);
  state.births.insert(state.births.end(), newborn_.births.begin(), newborn_.births.end());
  state.emitters = newborn_.emitters;
}

Examination Simulator::examine(const Model& model, State state) {
  SolveReport report;
  particle_contact_.begin_frame();
  Substep s = begin_substep(model, state, state.time, plan(model, state).step, report);
  Examination forces;
  s.acceleration(forces.applied, s.zero, s.velocity, 0);
  move_freely(s);
  s.assign(forces.contact, s.next_velocity);
  resolve_contact(s, state);
  s.assign(forces.contact, 1 / s.h * (s.next_velocity - forces.contact));
  for (Field* field : {&forces.applied, &forces.contact})
    multiply_by_mass({0, s.particles.count}, s.particles, *field, *field);
  return forces;
}

Substep Simulator::begin_substep(const Model& model, State& state, double time, double step, SolveReport& report) {
  if (integrator_type_ != model.solver.integrator) {
    integrator_type_ = model.solver.integrator;
    integrator_ = integrator_type_->create();
  }
  Particles& particles = state.particles;
  const auto h = static_cast<float>(step);
  for (Field* field : {&zero_, &displacement_, &next_velocity_}) field->resize(particles.position.size(), glm::vec4(0));
  Substep s{model,         particles,      time, h,      particles.velocity, zero_,
            displacement_, next_velocity_, {},   report, workers_,           surroundings_};
  if (model.world.damping > 0) s.assign(particles.velocity, half_decay(model, step) * particles.velocity);
  if (state.air_jet) apply_air_jet(*state.air_jet, h, particles);
  drive_tracers(model, particles, expressions_, time, h);
  drive_pins(model, particles, expressions_, time, h);
  s.grab = advance_grab(model, state, h);
  return s;
}

void Simulator::move_freely(Substep& s) {
  integrator_->step(s);
  if (s.grab) apply_grab(*s.grab, s.particles, s.h, displacement_, next_velocity_);
  limit_by_tethers(s);
  limit_strain(s);
}

void Simulator::resolve_contact(const Substep& s, State& state) {
  particle_contact_.resolve(s, state.sphere_anchors);
  surface_contact_.resolve(s, collider_contact_.place(s, expressions_), state.surface_anchors);
  collider_contact_.resolve(s);
  surface_contact_.finish(s, state.surface_anchors);
}

void Simulator::substep(const Model& model, State& state, double time, double step, SolveReport& report) {
  Substep s = begin_substep(model, state, time, step, report);
  move_freely(s);
  resolve_contact(s, state);
  const float decay = half_decay(model, step);
  s.for_each_chunk([&](Range range) { commit_motion(range, displacement_, next_velocity_, decay, state.particles); });
}

}  // namespace wobble
