#include "sim/stepping/island_solver.h"

#include "sim/stepping/imperfection.h"

namespace wobble {
namespace {

constexpr int most_attempts = 5;

// A solve that cannot converge leaves the two sides of a joint apart.
std::optional<std::size_t> body_with_open_joint(const Model& model, const State& state) {
  for (const Joint& joint : model.joints) {
    if (joint.attached || joint.kind == JointKind::slider || joint.kind == JointKind::distance ||
        joint.kind == JointKind::planar || joint.collider != no_index || state.is_broken(joint.number))
      continue;
    const auto anchor = [&](std::size_t side) {
      const glm::dvec3& own = joint.frames[side].centre;
      if (joint.bodies[side] == no_index) return own;
      return pose_of(state.particles, model.topology->bodies[joint.bodies[side]].particles.begin).to_world(own);
    };
    if (glm::distance(anchor(0), anchor(1)) > tuning::reported_error * model.topology->bodies[joint.bodies[0]].size)
      return joint.bodies[0];
  }
  return std::nullopt;
}

}  // namespace

void IslandSolver::refresh(const Model& whole_model, const State& whole) {
  island.refresh(whole_model, whole);
  method = take_method(island.model);
}

void IslandSolver::load(const Model& whole_model, const State& whole, Device* device, std::size_t room) {
  refresh(whole_model, whole);
  island.model.particle_limit = room * island.model.emitters.size() + island.particle_count();
  asleep = sleep_.stays_asleep(island, *whole_model.topology, whole);
  device_ = device;
  obstacle = device != nullptr ? device->obstacle(island.model) : std::string_view();
  traffic = {};
  if (!on_device()) device_stepper_.reset();
}

// A few loose rigid bodies need nothing set up, so such islands share a thread's scratch, which then stays in the
// cache.
std::unique_ptr<Substepper>& IslandSolver::stepper() {
  thread_local std::unique_ptr<Substepper> shared;
  const Model& model = island.model;
  const std::size_t count = model.topology->rigid_bodies.size();
  const bool is_plain = count == model.sources.size() && count <= batch_width && model.joints.empty() &&
                        !model.solver.integrator->solves_rows() && !model.solver.integrator->needs_all_particles &&
                        std::ranges::count(model.colliders, Shape::mesh, &Collider::shape) == 0;
  std::unique_ptr<Substepper>& own = is_plain ? shared : stepper_;
  if (!own) own = std::make_unique<Substepper>();
  return own;
}

std::optional<SubstepReport> IslandSolver::run_on_device(State& state, Workers& workers) {
  // A solid's self collision is switched on within the frame.
  if (on_device()) obstacle = device_->obstacle(island.model);
  if (!on_device()) return std::nullopt;
  if (!device_stepper_) device_stepper_ = device_->make_stepper();
  const DeviceOutcome outcome = device_stepper_->run_frame(island.model, state, report.plan, workers);
  obstacle = outcome.obstacle;
  traffic += outcome.traffic;
  return on_device() ? std::optional(outcome.report) : std::nullopt;
}

SubstepReport IslandSolver::run_frame(State& state, Workers& workers) {
  const Model& model = island.model;
  const InStage stage(FrameStage::integration);
  WOBBLE_ASSERT(std::abs(report.plan.substeps * report.plan.step * model.solver.frame_rate - 1) < 1e-9);
  profile.substeps += report.plan.substeps;
  SubstepReport outcome;
  if (const std::optional<SubstepReport> done = run_on_device(state, workers)) {
    outcome = *done;
  } else if (flies_freely(model, state) && report.plan.stable()) {
    flight_.run_frame(model, state, report.plan, workers);
  } else {
    outcome = stepper()->run_frame(model, state, report.plan, workers);
    while (!outcome.cracks.empty()) {
      island.tear(outcome.cracks);
      self_contact_.begin_frame(model, state, true, stepper()->crossing_search());
      self_contact_.switch_on(island.model);
      if (outcome.substeps == report.plan.substeps) break;
      outcome = stepper()->run_frame(model, state, report.plan, workers, outcome.substeps);
    }
  }
  state.time = static_cast<double>(++state.frame) / model.solver.frame_rate;
  report.solve = outcome.solve;
  report.divergence = find_divergence(model, state, report.plan, outcome.first_sign);
  if (report.divergence) {
    // The padding of their arrays is multiplied by 0, which does not clear what is not a number.
    stepper().reset();
    device_stepper_.reset();
  }
  return outcome;
}

void IslandSolver::advance_in_place(State& whole, Workers& workers) {
  forget_other_integrators(island.model, whole);
  report.plan = planner_.plan(island.model, whole, workers);
  sleep_.begin_frame(island.model, whole);
  run_frame(whole, workers);
  sleep_.end_frame(island.model, whole);
}

void IslandSolver::advance(const Model& whole_model, const State& whole, Workers& workers) {
  Model& model = island.model;
  State& state = island.state;
  // A function of the user's sees each step once.
  const bool repeatable = !model.solver.integrator->needs_all_particles;
  const bool controlled = repeatable && !model.solver.substeps;
  StepPlan& plan = report.plan;
  const InStage stage(FrameStage::control);
  for (int attempt = 1;; ++attempt) {
    const bool had_torn = island.has_torn();
    if (attempt > 1) refresh(whole_model, whole);
    if (report.divergence) state.particles = {};  // With their padding.
    island.gather(whole);
    forget_other_integrators(model, state);
    if (attempt == 1) {
      plan = planner_.plan(model, state, workers);
      sleep_.begin_frame(model, state);
      control_.begin_frame(model, state);
    }
    if (attempt == 1 || had_torn) self_contact_.begin_frame(model, state, repeatable, stepper()->crossing_search());
    self_contact_.switch_on(model);
    add_imperfections(model, state);
    const bool last = attempt >= most_attempts;
    plan.may_be_redone = controlled && !last && plan.substeps < most_automatic_substeps;
    const SubstepReport outcome = run_frame(state, workers);
    plan.stalled = outcome.error.stalled;
    StepPlan next = plan;
    if (controlled && !control_.accepts(model, state, outcome, report.divergence.has_value(), next) && !last) {
      plan = next;
      continue;
    }
    if (report.divergence) return;
    if (last || island.has_torn() || !self_contact_.finds_more(model, state, stepper()->crossing_search())) break;
  }
  if (controlled) control_.end_frame(model, state, sleep_.is_settling(), plan);
  plan.parted = body_with_open_joint(model, state);
  sleep_.end_frame(model, state);
}

}  // namespace wobble
