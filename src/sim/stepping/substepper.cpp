#include "sim/stepping/substepper.h"

#include <cmath>

#include "sim/collision/continuous/birth_guard.h"
#include "sim/constraints/directors.h"
#include "sim/constraints/driven.h"
#include "sim/constraints/grab.h"
#include "sim/emitters/emission.h"
#include "sim/newton/truncation.h"
#include "sim/stepping/divergence.h"
#include "sim/tearing/cracks.h"

namespace wobble {

float half_decay(const Model& model, double step) {
  return model.solver.integrator->solves_rows() ? 1 : static_cast<float>(std::exp(-model.world.damping * step / 2));
}

void forget_other_integrators(const Model& model, State& state) {
  const std::string_view name = model.solver.integrator->name;
  for (SourceState& source : state.sources) {
    if (source.integrator != name) source = {.sound_speed = source.sound_speed, .integrator = std::string(name)};
  }
}

SubstepReport Substepper::run_frame(const Model& model, State& state, const StepPlan& plan, Workers& workers,
                                    int first) {
  SubstepReport report;
  first_ = first;
  CrackWatch cracks(model, state);
  Emission emission(model, state, expressions_);
  // By the end of a frame a blow-up has spread everywhere, so a risky step is watched as it goes.
  const float alarming_speed = plan.stable() ? 0 : 10 * (1 + find_fastest(state.particles).speed);
  for (int k = first; k < plan.substeps; ++k) {
    substep(model, state, plan, state.time, k, workers, report);
    if (plan.may_be_redone && report.error.needed() > tuning::step_margin * plan.substeps) break;
    const std::size_t older = state.particles.count;
    emission.emit(state.time + k * plan.step, plan.step);
    guard_births(model, contacts_.colliders(), older, state.time + (k + 1) * plan.step, state);
    report.substeps = k + 1;
    report.cracks = cracks.find(state.time + report.substeps * plan.step);
    if (!report.cracks.empty()) {
      if (report.substeps < plan.substeps) end_frame(model, state);
      break;
    }
    if (alarming_speed == 0 || report.first_sign) continue;
    if (const Fastest fastest = find_fastest(state.particles); !(fastest.speed < alarming_speed))
      report.first_sign = fastest.particle;
  }
  return report;
}

void Substepper::substep(const Model& model, State& state, const StepPlan& plan, double start, int index,
                         Workers& workers, SubstepReport& report) {
  if (index == first_) begin_frame(model, state, start + index * plan.step, plan.step);
  Substep s = begin(model, state, start + index * plan.step, plan.step, workers, report.solve);
  s.substeps_left = plan.substeps - index;
  if (index == first_) integrator_->resume(s, state.sources);
  move(s);
  const bool solves_rows = integrator_type_->solves_rows();
  if (solves_rows || (s.ends_frame() && !model.solver.substeps)) {
    const InStage stage(FrameStage::control);
    report.error = integrator_->measure_error(s);
    // What draws crossed surfaces apart is an impulse on a few particles, and lifts a whole body only if it comes
    // often.
    if (contacts_.is_tangled()) report.error.once = std::max(report.error.once, substeps_for_sight(model.solver));
  }
  // What a solve leaves of an impact goes with the step, and not with its square.
  const double excess = contacts_.overlap_growth() / (tuning::step_margin * tuning::tolerated_error);
  report.error.once = std::max(report.error.once, s.substeps_for(excess * excess));
  if (s.ends_frame()) {
    const InStage stage(FrameStage::control);
    integrator_->suspend(s, state.sources);
    report.swing_rate = contacts_.swing_rate();
  }
  rigids_.carry_momentum(model.solver.integrator->position_weight, s.velocity, next_velocity_);
  const float decay = half_decay(model, plan.step);
  s.for_each_chunk([&](Range range) { commit_motion(range, displacement_, next_velocity_, decay, state.particles); });
  rigids_.commit(displacement_, state.particles);
  square_directors(*model.topology, state.particles);
  solves_rows ? integrator_->commit_spins(s.h, state.particles)
              : contacts_.commit_spins(decay * decay, state.particles);
  plastic_rest_.flow(model, state.particles.position,
                     integrator_type_->family == Family::explicit_forces ? 0.0F : 1.0F);
  if (!s.ends_frame()) return;
  end_frame(model, state);
  if (with_liquid_) liquid_.end_frame(s, state);
}

void Substepper::end_frame(const Model& model, State& state) {
  const InStage stage(FrameStage::control);
  contacts_.end_frame(model, state);
  plastic_rest_.save(model, state);
  integrator_->end_frame(model, state);
  probes_.end_frame(state);
}

Examination Substepper::examine(const Model& model, State state, double step, Workers& workers) {
  forget_other_integrators(model, state);
  SolveReport report;
  begin_frame(model, state, state.time, step);
  Substep s = begin(model, state, state.time, step, workers, report);
  integrator_->resume(s, state.sources);
  Examination forces;
  s.acceleration(forces.applied, s.zero, s.velocity, 0);
  move(s);
  s.assign(forces.contact, s.zero);
  contacts_.add_moves(s, forces.contact);
  s.assign(forces.contact, 1 / (s.h * s.h) * forces.contact);
  for (const Range rows : model.topology->rotation_rows) {
    for (Field* field : {&forces.applied, &forces.contact})
      std::fill_n(&(*field)[rows.begin], rows.size(), glm::vec4(0));
  }
  for (Field* field : {&forces.applied, &forces.contact})
    multiply_by_mass({0, s.particles.count}, s.particles, *field, *field);
  return forces;
}

void Substepper::begin_frame(const Model& model, State& state, double time, double step) {
  if (integrator_type_ != model.solver.integrator) {
    integrator_type_ = model.solver.integrator;
    integrator_ = integrator_type_->create();
  }
  integrator_->begin_frame(model, state, static_cast<float>(step));
  plastic_rest_.load(model, state);
  with_liquid_ = model.has_liquid();
  if (with_liquid_) liquid_.begin_frame(model, state);
  contacts_.begin_frame(model, state, plastic_rest_, time, static_cast<float>(step), expressions_);
  probes_.begin_frame(model, state, first_ > 0);
}

Substep Substepper::begin(const Model& model, State& state, double time, double step, Workers& workers,
                          SolveReport& report) {
  Particles& particles = state.particles;
  const auto h = static_cast<float>(step);
  for (Field* field : {&zero_, &displacement_, &next_velocity_}) field->resize(particles.position.size(), glm::vec4(0));
  Substep s{model,  particles, time,          h,       particles.velocity, zero_,     displacement_, next_velocity_, {},
            report, workers,   surroundings_, rigids_, plastic_rest_,      &contacts_};
  s.meter = probes_.begin_substep(model, h);
  if (model.world.damping > 0) s.assign(particles.velocity, half_decay(model, step) * particles.velocity);
  if (state.air_jet) {
    if (s.meter != nullptr) next_velocity_ = particles.velocity;
    apply_air_jet(*state.air_jet, *model.topology, h, particles);
    if (s.meter != nullptr) probes_.add_blow(s, next_velocity_);
  }
  drive_tracers(model, particles, expressions_, time, h);
  drive_pins(model, contacts_.place_colliders(s, expressions_), particles, expressions_, time, h, state.pins_due);
  s.grab = advance_grab(model, state, h);
  rigids_.begin(model, model.solver.integrator->gyroscopy, h, particles);
  contacts_.begin_substep(s, particles);
  if (with_liquid_) {
    liquid_.begin_substep(s, contacts_.colliders());
    s.liquid = &liquid_;
  }
  return s;
}

void Substepper::move(Substep& s) {
  const std::optional<GrabSpring> grab = s.grab;
  integrator_->step(s);
  if (s.meter != nullptr) probes_.after_step(s, integrator_->timing(s));
  if (!integrator_type_->solves_rows()) {
    rigids_.convert_rates(displacement_, next_velocity_);
    contacts_.solve(s);
  }
  contacts_.finish_substep(s);
  if (s.meter == nullptr) return;
  probes_.after_contact(s, grab);
  if (with_liquid_) liquid_.meter(s);
}

}  // namespace wobble
