// Solves a substep's contacts all together, after the elements. It starts from the last substep's forces.
#pragma once

#include "sim/collision/solver/contact_kernels.h"

namespace wobble {

struct ContactStep {
  const Model* model = nullptr;
  const Particles* particles = nullptr;
  Workers* workers = nullptr;
  float h = 0;                   // s
  float position_weight = 1;     // As IntegratorType's.
  float effort = 1;              // Multiplies the work that may go on accuracy.
  bool records_impacts = false;  // As ImpactPass does.
};

class ContactSolver {
 public:
  // Once the set has been filled. What bounces does so here.
  void begin(const ContactStep& step, Field& displacement);
  // No contact closes further, and friction holds. If `applied`, the integrator has moved the particles by the forces
  // of their contacts already.
  void solve(Field& displacement, Field& velocity, bool applied);
  // After that, old overlap is eased apart.
  void correct(Field& displacement);

  // Adds the moves that the forces cause, whichever solve has found them.
  void add_moves(Workers& workers, Field& field) {
    step_.workers = &workers;
    start({ContactStage::whole, field});
  }

  void add_manifold_moves(Field& field);

  bool has_bounced() const { return kicked_; }
  // What the last solve's forces have been multiplied by since they acted.
  float fading() const { return fading_; }

  // Once the substep is over.
  void commit_spins(float decay, Particles& particles) const;

  ContactSet set;

 private:
  // Returns what task(group) gives for each group, in a fixed order.
  template <class Task>
  ContactResidual for_each_group(const Task& task);
  template <class Task>
  void for_each_particle(const Task& task) const;

  void begin_grains();
  void start(const StagePass& pass);
  // The same, from the turns that the grains have after their impacts.
  void start_with_grains(ContactStage stage, Field& field, float fraction = 1);
  // Returns whether it converged.
  bool iterate(RelaxPass pass, int most);
  // The same with friction.
  bool iterate_fully(Field& field, bool on_spare);
  void bounce(Field& displacement);
  bool solve_velocity_apart(Field& displacement, Field& velocity);

  ContactStep step_;
  int affordable_ = 0;  // Passes, for the sake of a residual that could have been left.
  float fading_ = 1;
  bool kicked_ = false;
  bool spins_ = false;
  // rad, of the grains: in the stage being solved, before its last pass, after the impacts, and for the new velocity.
  Field turn_, previous_turn_, free_turn_, solved_turn_;
  Field grain_traits_;
  const GrainFields grains_{turn_, grain_traits_};
  Field before_;    // m, the displacement that the velocity already accounts for
  Field flight_;    // m, h times a velocity
  Field kick_;      // As ImpactPass's. It is zero between substeps.
  Field previous_;  // The field before the last pass.
  std::vector<ContactResidual> results_;
};

}  // namespace wobble
