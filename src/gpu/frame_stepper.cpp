#include "gpu/frame_stepper.h"

#include "gpu/device_substepper.h"
#include "sim/collision/continuous/birth_guard.h"
#include "sim/constraints/directors.h"
#include "sim/emitters/emission.h"

namespace wobble::gpu {
namespace {

// Lists that want more entries a particle than this are a crowd, and no pile or liquid.
constexpr std::size_t longest_mean_list = 400;

class FrameStepper final : public DeviceStepper {
 public:
  explicit FrameStepper(std::shared_ptr<Compute> compute) : compute_(std::move(compute)) {}

  DeviceOutcome run_frame(const Model& model, State& state, const StepPlan& plan, Workers& workers) override {
    plan_births(model, state, plan);
    device_.constraints.plan(model, state, plan, expressions_);
    if (integrator_type_ != model.solver.integrator) {
      integrator_type_ = model.solver.integrator;
      integrator_ = integrator_type_->create();
    }
    const std::size_t rows = state.particles.count + newborn_.particles.count;
    for (Field* field : {&zero_, &displacement_, &next_velocity_}) field->resize(padded(rows), glm::vec4(0));
    DeviceOutcome outcome;
    Substep s{model,
              state.particles,
              state.time,
              static_cast<float>(plan.step),
              state.particles.velocity,
              zero_,
              displacement_,
              next_velocity_,
              {},
              outcome.report.solve,
              workers,
              surroundings_,
              no_rigids_,
              as_built_};
    do {
      s.time = state.time;
      s.substeps_left = plan.substeps;
      integrator_->resume(s, state.sources);
      outcome.traffic += compute_->run([&] { dispatch_frame(s, state, plan); });
      outcome.traffic += compute_->run([&] { device_.island.receive(); });
      s.device = nullptr;
      outcome.obstacle = obstacle_met();
      if (!outcome.obstacle.empty()) return outcome;
    } while (makes_more_room());
    accept(s, state, plan, outcome.report);
    return outcome;
  }

 private:
  // A birth depends on nothing that the substeps change, so all of the frame's are known ahead.
  void plan_births(const Model& model, const State& state, const StepPlan& plan) {
    newborn_.particles.resize(0);
    newborn_.births.clear();
    newborn_.emitters = state.emitters;
    newborn_.sources.assign(state.sources.size(), {.still_frames = 1});
    born_before_.assign(plan.substeps, 0);
    if (model.emitters.empty()) return;
    // Emission takes the blocks of liquid from the count of a state, and this one has none.
    Model limited = model;
    std::size_t blocks = state.births.size();
    for (const EmitterState& emitter : state.emitters) blocks -= std::min<std::size_t>(blocks, emitter.live);
    limited.particle_limit -= std::min(limited.particle_limit, blocks);
    Emission emission(limited, newborn_, expressions_);
    std::vector<PlacedCollider> colliders;
    for (int k = 0; k < plan.substeps; ++k) {
      const double time = state.time + k * plan.step;
      born_before_[k] = newborn_.particles.count;
      emission.emit(time, plan.step);
      colliders.clear();
      for (const Collider& collider : model.colliders)
        colliders.push_back(place_collider(collider, time, static_cast<float>(plan.step), expressions_));
      guard_births(model, colliders, born_before_[k], state.time + (k + 1) * plan.step, newborn_);
    }
  }

  // The integrator measures its error and keeps its history before the last motion is committed. Where it has any, the
  // processor commits that motion.
  static bool commits_all(const Model& model) { return model.topology->start.count == 0; }

  void dispatch_frame(Substep& s, State& state, const StepPlan& plan) {
    s.device = &device_;
    device_.load(s, state, newborn_.particles);
    for (int k = 0; k < plan.substeps; ++k) {
      s.time = state.time + k * plan.step;
      s.substeps_left = plan.substeps - k;
      device_.substep(s, state, *integrator_, k, state.particles.count + born_before_[k], expressions_);
      if (!s.ends_frame() || commits_all(s.model)) device_.commit();
    }
    device_.fetch(state, commits_all(s.model));
  }

  std::string_view obstacle_met() const {
    const DeviceIsland& island = device_.island;
    const std::size_t wanted = std::max(device_.contacts.balls.grid.shortfall(), device_.liquid.grid.shortfall());
    if (island.received_status(status::crowded) != 0 || wanted > longest_mean_list * island.rows())
      return "too many particles are crowded in one place";
    return island.received_status(status::trapped) != 0 ? "a particle is caught between two colliders" : "";
  }

  bool makes_more_room() {
    bool lacked = false;
    for (DeviceGrid* grid : {&device_.contacts.balls.grid, &device_.liquid.grid}) {
      lacked = lacked || grid->shortfall() > 0;
      grid->grow_to(grid->shortfall() + grid->shortfall() / 4);
    }
    return lacked;
  }

  void add_newborn(Range range, State& state) const {
    for (std::size_t i = range.begin; i < range.end; ++i) {
      state.particles.add(newborn_.particles.at(i));
      state.births.push_back(newborn_.births[i]);
    }
  }

  void accept(const Substep& s, State& state, const StepPlan& plan, SubstepReport& report) {
    const Model& model = s.model;
    add_newborn({0, born_before_.back()}, state);
    state.contacts.clear();
    // Passes go a little beyond the last particle, and must find nothing there.
    for (Field* field : {&displacement_, &next_velocity_})
      std::ranges::fill(std::span(*field).subspan(state.particles.count), glm::vec4(0));
    device_.island.deliver();
    if (!model.solver.substeps) report.error = integrator_->measure_error(s);
    integrator_->suspend(s, state.sources);
    if (!commits_all(model)) {
      const float decay = half_decay(model, plan.step);
      s.for_each_chunk(
          [&](Range range) { commit_motion(range, displacement_, next_velocity_, decay, state.particles); });
      square_directors(*model.topology, state.particles);
    }
    if (model.has_liquid()) device_.liquid.end_frame(model, state, s.workers);

    add_newborn({born_before_.back(), newborn_.particles.count}, state);
    state.emitters = newborn_.emitters;
    state.grab = device_.constraints.grab();
    for (std::size_t source = 0; source < state.sources.size(); ++source) {
      if (newborn_.sources[source].still_frames == 0) state.sources[source].still_frames = 0;
    }
  }

  std::shared_ptr<Compute> compute_;
  DeviceSubstepper device_{*compute_};
  State newborn_;
  std::vector<std::size_t> born_before_;  // By substep.
  const IntegratorType* integrator_type_ = nullptr;
  std::unique_ptr<Integrator> integrator_;
  ExpressionCache expressions_;
  Field zero_, displacement_, next_velocity_;
  // For the integrator's work on the processor, at the two ends of a frame.
  Surroundings surroundings_{expressions_};
  RigidStates no_rigids_;
  PlasticRest as_built_;
};

}  // namespace

std::unique_ptr<DeviceStepper> make_frame_stepper(std::shared_ptr<Compute> compute) {
  return std::make_unique<FrameStepper>(std::move(compute));
}

}  // namespace wobble::gpu
