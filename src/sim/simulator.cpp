#include "sim/simulator.h"

#include <cmath>

#include "sim/diagnostics/invariants.h"
#include "sim/emitters/emission.h"
#include "sim/emitters/filling.h"
#include "sim/probes/probe_watch.h"
#include "sim/simd/instruction_set.h"
#include "sim/stepping/islands.h"
#include "sim/stepping/stability.h"

namespace wobble {

struct Simulator::Scratch {
  explicit Scratch(int threads) : workers(threads) {}

  Device* device_for(const Solver& solver) {
    if (solver.open_device == nullptr) return nullptr;
    if (!device) device = solver.open_device();
    return device.get();
  }

  Workers workers;
  std::shared_ptr<Device> device;  // It stays open, since its shaders take time to compile.
  Islands islands;
  StepPlanner planner;
  Substepper examiner;
  ExpressionCache expressions;
  std::vector<Index> places;
};

Simulator::Simulator(int threads) : scratch_(std::make_unique<Scratch>(threads)) { require_instruction_set(); }

Simulator::~Simulator() = default;

FrameReport Simulator::advance(Model& model, State& state) {
  const auto profile = profiling_ ? std::make_shared<FrameProfile>() : nullptr;
  const StageClock clock(profile ? &profile->shared : nullptr);
  Islands& islands = scratch_->islands;
  state.particles.keep_spins(model.has_grains());
  state.particles.keep_pressures(model.has_liquid());
  assert_invariants(model, state);
  const ProbeWatch probes(model, state);
  islands.find(model, state, scratch_->device_for(model.solver));
  do {
    islands.advance(model, state, scratch_->workers, profiling_);
  } while (islands.merge_those_that_met(model, state));
  if (profile) profile->islands = islands.profiles();
  FrameReport report = islands.commit(model, state);

  Emission(model, state, scratch_->expressions).retire(scratch_->places);
  islands.spread_waking(state);
  probes.finish(model, state);
  assert_invariants(model, state);
  if (report.divergence) {
    // What is blowing up is far stiffer than the scene, so its pose says nothing of the step that would have held.
    const State start = initial_state(model);
    StepPlan at_start = plan(model, start);
    at_start.take_substeps(report.plan.substeps, model.solver, most_substeps);
    report.divergence->reason =
        report.divergence->event + ' ' + explain_step(estimate_stability(model, start, at_start));
  }
  report.profile = profile;
  return report;
}

std::shared_ptr<const DeviceReport> Simulator::assign_devices(const Model& model, const State& state) {
  scratch_->islands.find(model, state, scratch_->device_for(model.solver));
  return scratch_->islands.device_report();
}

IslandMethods Simulator::assign_methods(const Model& model, const State& state) {
  scratch_->islands.find(model, state, nullptr);
  return scratch_->islands.methods();
}

StepPlan Simulator::plan(Model model, const State& state) {
  take_method(model);
  return scratch_->planner.plan(model, state, scratch_->workers);
}

Examination Simulator::examine(Model model, const State& state) {
  take_method(model);
  return scratch_->examiner.examine(model, state, plan(model, state).step, scratch_->workers);
}

State bodies_at_start(const Model& model, double time) {
  State state{.frame = std::llround(time * model.solver.frame_rate), .time = time, .particles = model.topology->start};
  state.particles.keep_spins(model.has_grains());
  state.particles.keep_pressures(model.has_liquid());
  state.sources.resize(model.sources.size());
  state.emitters.resize(model.emitters.size());
  ExpressionCache expressions;
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    if (const std::optional<RigidPose>& pose = model.bodies[body].joined_at) {
      const std::size_t centre = model.topology->bodies[body].particles.begin;
      set_exact_position(state.particles, centre, pose->centre);
      set_exact_position(state.particles, centre + 1, to_rodrigues(glm::quat_cast(pose->axes)));
    }
    if (!model.bodies[body].motion.moves()) continue;
    const Placement place = placement_at(model.bodies[body].motion, time, expressions);
    const Range range = model.topology->bodies[body].particles;
    for (glm::vec4& position : std::span(state.particles.position).subspan(range.begin, range.size())) {
      position = {place(xyz(position)), position.w};
    }
    const Range directors = model.topology->bodies[body].rotations();
    for (glm::vec4& director : std::span(state.particles.position).subspan(directors.begin, directors.size()))
      director = {place.rotation * glm::dvec3(director), director.w};
  }
  return state;
}

State initial_state(const Model& model) {
  State state = bodies_at_start(model, 0);
  ExpressionCache expressions;
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    if (model.is_liquid(body)) fill_block(model, body, state);
  }
  for (std::size_t emitter = 0; emitter < model.emitters.size(); ++emitter)
    Emission(model, state, expressions).start(emitter);
  return state;
}

}  // namespace wobble
