// Takes a state through the substeps of one frame. It holds only scratch.
#pragma once

#include "sim/collision/contacts.h"
#include "sim/integrators/integrator.h"
#include "sim/liquid/liquid_solver.h"
#include "sim/probes/force_probes.h"
#include "sim/stepping/frame_report.h"

namespace wobble {

struct SubstepReport {
  SolveReport solve;
  StepError error;                  // of the last substep, if substeps are automatic
  double swing_rate = 0;            // As JointContacts'.
  std::optional<Index> first_sign;  // A particle that was seen to run away.
  std::vector<Crack> cracks;        // If there are any, it has stopped for them,
  int substeps = 0;                 // after so many of the frame's.
};

// Half the world's damping before a step and half after (Strang) is exact alone, and second order with the rest.
float half_decay(const Model& model, double step);

// What another integrator left in the state would mean nothing to this one.
void forget_other_integrators(const Model& model, State& state);

class Substepper {
 public:
  // From the substep `first` on. It emits too, and leaves the state's clock alone.
  SubstepReport run_frame(const Model& model, State& state, const StepPlan& plan, Workers& workers, int first = 0);

  // The substep with this index, from 0, of the frame that begins at `start`.
  void substep(const Model& model, State& state, const StepPlan& plan, double start, int index, Workers& workers,
               SubstepReport& report);

  // Tries one substep on a copy of the state.
  Examination examine(const Model& model, State state, double step, Workers& workers);

  CrossingSearch& crossing_search() { return contacts_.crossing_search(); }

 private:
  void begin_frame(const Model& model, State& state, double time, double step);
  void end_frame(const Model& model, State& state);
  Substep begin(const Model& model, State& state, double time, double step, Workers& workers, SolveReport& report);
  // Sets the displacement and the new velocity.
  void move(Substep& s);

  ExpressionCache expressions_;
  Surroundings surroundings_{expressions_};
  const IntegratorType* integrator_type_ = nullptr;
  std::unique_ptr<Integrator> integrator_;
  Contacts contacts_;
  RigidStates rigids_;
  PlasticRest plastic_rest_;
  LiquidSolver liquid_;
  ForceProbes probes_;
  bool with_liquid_ = false;
  int first_ = 0;  // The substep that the scratch is set up in.
  Field zero_, displacement_, next_velocity_;
};

}  // namespace wobble
