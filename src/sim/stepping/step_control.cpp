#include "sim/stepping/step_control.h"

#include <cmath>

namespace wobble {
namespace {

// The most that are taken against damping however dear.
double glaring_substeps(const Model& model, const State& state) {
  if (state.has_contact()) return 0;
  return tuning::glaring_step_rate / (model.solver.frame_rate * tolerance_factor(model.solver.quality));
}

// Of one substep, in steps of a spring.
double work_of(const Model& model, const State& state) {
  const auto particles = static_cast<double>(state.particles.count);
  const bool contact = model.sources.size() > 1 || model.sources[0].self_collision;
  double work = 0;
  for (const ElementSet& set : model.topology->sets) {
    if (model.material_of(set).stiffness > 0)
      work += static_cast<double>(set.batches.size() * batch_width * set.type.corners * set.type.corners) / 4;
  }
  return work * model.solver.integrator->cost +
         particles * (tuning::particle_work + (contact ? tuning::contact_work : 0));
}

}  // namespace

void StepControl::begin_frame(const Model& model, const State& state, Workers& workers) {
  const std::span velocities = std::span(state.particles.velocity).first(model.topology->start.count);
  start_velocity_.assign(velocities.begin(), velocities.end());
  failed_ = first_substeps_ = 0;
  energy_.begin_frame(model, state, workers);
}

// Implicit Euler loses m |Δv|² in each step of a vibration or a spin. Taken from the frame's whole Δv, that leaves out
// what is too quick to be seen. A free fall loses next to nothing, and is left out too.
void StepControl::measure_damping(const Model& model, const State& state, const StepPlan& plan) {
  const Particles& particles = state.particles;
  const auto frame = static_cast<float>(1 / model.solver.frame_rate);
  const float decay = std::exp(-model.world.damping * frame);
  const glm::vec4 fall = entry(frame * model.world.gravity);
  double energy = 0;
  double least_energy = 0;
  double loss = 0;
  double largest_loss = 0;
  double impact = 0;
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    const BodyShape& shape = model.topology->bodies[body];
    if (!shape.is_connected()) continue;
    double own_loss = 0;
    glm::dvec3 impulse(0);
    const auto joins = [&](const Joint& joint) { return joint.attached && std::ranges::count(joint.bodies, body) > 0; };
    bool pinned = !ties_of(*model.topology).empty() || std::ranges::any_of(model.joints, joins);
    // Only elements damp a rigid body, and only the swing of one that hangs from them is seen here.
    const Range rows = shape.rigid && !pinned ? Range() : shape.rows();
    for (std::size_t i = rows.begin; i < rows.end; ++i) {
      pinned = pinned || particles.position[i].w == 0;
      if (particles.position[i].w == 0) continue;
      const glm::vec4 change = particles.velocity[i] - decay * start_velocity_[i];
      const bool place = shape.particles.contains(i);
      const glm::vec4 unforced = place ? change - fall : change;
      own_loss += particles.mass[i] * std::min(glm::dot(change, change), glm::dot(unforced, unforced));
      if (place) impulse += glm::dvec3(particles.mass[i] * change);
      energy += particles.mass[i] * glm::dot(particles.velocity[i], particles.velocity[i]) / 2;
    }
    if (shape.rigid && !pinned)
      energy += shape.mass *
                glm::dot(particles.velocity[shape.particles.begin], particles.velocity[shape.particles.begin]) / 2;
    least_energy += tuning::least_fall * shape.size * shape.mass * glm::length(model.world.gravity);
    loss += own_loss / plan.substeps;
    // What stops a free body as a whole is contact, which would have taken that energy anyway.
    const double stopping = std::min(glm::length(impulse), glm::distance(impulse, glm::dvec3(shape.mass * fall)));
    if (!pinned) impact += std::min(own_loss, stopping * stopping / shape.mass) / plan.substeps;
    if (own_loss > largest_loss) std::tie(largest_loss, most_damped_) = std::pair(own_loss, body);
  }
  const double remembered = std::ranges::max_element(state.sources, {}, &SourceState::peak_energy)->peak_energy;
  peak_energy_ = std::max(energy, remembered * std::exp(-frame / tuning::peak_energy_memory));
  damped_ = cheap_substeps_ = 0;
  if (!model.solver.integrator->damps_like_implicit_euler) return;
  damped_ = loss > 0 ? loss / (peak_energy_ + least_energy + loss) : 0;

  // Beside a true damping, a twentieth more goes unnoticed.
  const double factor = tolerance_factor(model.solver.quality);
  const double tolerated = factor * (tuning::tolerated_damping_rate + 0.1 * model.world.damping) * frame;
  cheap_substeps_ =
      std::min(tuning::damping_work_rate / work_of(model, state), tuning::damping_step_rate) * frame / factor;
  const double needed = plan.substeps * damped_ / tolerated;
  const double glaring = std::min(needed / tuning::glaring_damping, glaring_substeps(model, state));
  for_damping_ = std::min<double>(std::max(std::min(needed, cheap_substeps_), glaring), most_automatic_substeps);
  if (loss > 0) damped_ *= 1 - impact / loss;
}

// A body that is too stiff for the step acts as stiff as 1 / h². So a shorter step stiffens it while it is bent, and
// that adds energy.
double StepControl::harmless_rise(double false_energy) const {
  return std::max(tuning::gentle_rise,
                  std::sqrt(1 + (tuning::tolerated_stiffening * peak_energy_ + 1e-24) / std::max(false_energy, 1e-30)));
}

double StepControl::energy_error(const Model& model, const State& state, Workers& workers) const {
  double in_play = peak_energy_;
  for (const BodyShape& body : model.topology->bodies)
    in_play += tuning::least_fall * body.size * body.mass * tuning::least_weight;
  return energy_.gain(model, state, workers) / (tuning::tolerated_energy_gain * in_play);
}

bool StepControl::accepts(const Model& model, const State& state, Workers& workers, const SolveError& error,
                          StepPlan& plan) {
  for_damping_ = 0;
  measure_damping(model, state, plan);
  error_ = {std::max(error.ratio, energy_error(model, state, workers)) / tolerance_factor(model.solver.quality),
            error.body, error.false_energy};
  for_solve_ = plan.substeps * std::sqrt(error_.ratio / tuning::aimed_error);
  if (failed_ == 0 && error_.ratio > 1) failed_ = plan.substeps;
  const double held = std::ranges::max_element(state.sources, {}, &SourceState::false_energy)->false_energy;
  if (first_substeps_ == 0) first_substeps_ = plan.substeps;
  const double for_damping = std::min(for_damping_, first_substeps_ * harmless_rise(held));
  if (plan.substeps == most_automatic_substeps ||
      (error_.ratio < tuning::rejected_error && for_damping < tuning::rejected_error * plan.substeps))
    return true;
  plan.take_substeps(
      std::min<double>(std::max(std::min(for_solve_, 8.0 * plan.substeps), for_damping), most_automatic_substeps),
      model.solver);
  return false;
}

void StepControl::end_frame(const Model& model, State& state, bool settling, StepPlan& plan) const {
  const std::span bodies = std::span(state.sources).first(model.bodies.size());
  if (model.solver.integrator->measures_error && plan.limit == StepLimit::stiffness) plan.capped = false;
  if (plan.substeps == most_automatic_substeps && error_.ratio > tuning::rejected_error) {
    plan.capped = true;
    plan.limit = StepLimit::stiffness;
    plan.source = error_.body;
  }

  const double frame = 1 / model.solver.frame_rate;
  double too_few = std::ranges::max_element(bodies, {}, &SourceState::too_few_substeps)->too_few_substeps *
                   std::exp(-frame / tuning::failure_memory);
  if (failed_ > 0 && bodies[0].calm_frames > 0) too_few = failed_;
  const double wanted =
      std::max(error_.ratio > 1 ? for_solve_ : std::min<double>(for_solve_, plan.substeps), for_damping_);
  const bool calm = wanted < tuning::spare_substeps * plan.substeps;
  const int calm_frames = calm ? std::ranges::min_element(bodies, {}, &SourceState::calm_frames)->calm_frames + 1 : 0;
  double next =
      std::ceil(std::clamp<double>(wanted, plan.substeps, plan.substeps * harmless_rise(error_.false_energy)));
  if (calm && !(settling && wanted > plan.substeps / 4.0))
    next = std::floor(plan.substeps *
                      (1 - std::min(tuning::release_per_calm_frame * calm_frames, tuning::fastest_release)));

  // More than those may have been for an impact, and are kept for the next.
  if (calm && !settling && error_.ratio < tuning::negligible_error &&
      plan.substeps <= std::ceil(glaring_substeps(model, state)))
    next = std::min(
        next, std::ceil(std::max({(1 - tuning::free_release) * plan.substeps, wanted, cheap_substeps_, plan.guess})));
  next = std::max(next, std::min<double>(tuning::above_failure * too_few, plan.substeps));

  const double fading = std::exp(-frame * (1 / tuning::damping_memory + 2 * model.world.damping));
  // The energy that a hand puts in and takes out is no measure of the integrator.
  const double damped =
      state.grab
          ? 0
          : fading * std::ranges::max_element(bodies, {}, &SourceState::damped_fraction)->damped_fraction + damped_;
  if (damped > tuning::reported_damping * tolerance_factor(model.solver.quality)) plan.damped = most_damped_;
  for (SourceState& body : bodies) {
    body.substeps = static_cast<int>(std::clamp<double>(next, 1, most_automatic_substeps));
    body.calm_frames = std::min(calm_frames, 1000);
    body.too_few_substeps = static_cast<float>(too_few);
    body.false_energy = static_cast<float>(error_.false_energy);
    body.peak_energy = static_cast<float>(peak_energy_);
    body.damped_fraction = static_cast<float>(damped);
  }
}

}  // namespace wobble
