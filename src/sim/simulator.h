// Advances a state by one frame. It holds only scratch, so any simulator continues any state to the same bits.
#pragma once

#include "sim/collision/solver/collider_contact.h"
#include "sim/collision/solver/particle_contact.h"
#include "sim/collision/solver/surface_contact.h"
#include "sim/integrators/integrator.h"
#include "sim/stepping/divergence.h"

namespace wobble {

struct FrameReport {
  StepPlan plan;
  SolveReport solve;
  std::optional<Divergence> divergence;  // If so, the state is spoilt.
};

// The forces on each particle, in N.
struct Examination {
  Field applied;  // gravity, the elements and the scene's forces
  Field contact;
};

State initial_state(const Model& model);

// The bodies as they start, if they start at `time`, and nothing emitted.
State bodies_at_start(const Model& model, double time);

class Simulator {
 public:
  explicit Simulator(int threads = 0) : workers_(threads) {}

  StepPlan plan(const Model& model, const State& state) { return planner_.plan(model, state); }
  // Replaces the model's topology if something tears, and changes nothing else in it.
  FrameReport advance(Model& model, State& state);

  // Tries one substep on a copy of the state.
  Examination examine(const Model& model, State state);

 private:
  Substep begin_substep(const Model& model, State& state, double time, double step, SolveReport& report);
  void move_freely(Substep& s);
  void resolve_contact(const Substep& s, State& state);
  void substep(const Model& model, State& state, double time, double step, SolveReport& report);

  void fly_in_blocks(const Model& model, State& state, const StepPlan& plan);

  Workers workers_;
  ExpressionCache expressions_;
  Surroundings surroundings_{workers_, expressions_};
  StepPlanner planner_{surroundings_};
  const IntegratorType* integrator_type_ = nullptr;
  std::unique_ptr<Integrator> integrator_;
  ParticleContact particle_contact_;
  SurfaceContact surface_contact_;
  ColliderContact collider_contact_;
  Field zero_, displacement_, next_velocity_;
  std::vector<Index> places_;
  // For free flight: a simulator and a block for each part of the particles, and the particles born in this frame.
  std::vector<std::pair<std::unique_ptr<Simulator>, State>> fliers_;
  State newborn_;
};

}  // namespace wobble
