// Solves a substep's contacts all together, after the elements. It starts from the last substep's forces.
#pragma once

#include "sim/collision/solver/grains.h"

namespace wobble {

struct ContactStep {
  const Model* model = nullptr;
  const Particles* particles = nullptr;
  Workers* workers = nullptr;
  float h = 0;                // s
  float position_weight = 1;  // As IntegratorType's.
  float effort = 1;           // Multiplies the work that may go on accuracy.
};

class ContactSolver {
 public:
  // Once the set has been filled. What bounces does so here.
  void begin(const ContactStep& step, Field& displacement);
  // No contact closes further, friction holds, and old overlap is eased apart. If `applied`, the integrator has moved
  // the particles by the forces of their contacts already.
  void finish(Field& displacement, Field& velocity, bool applied);

  // Adds the moves that the forces cause, whichever solve has found them.
  void add_moves(Workers& workers, Field& field) {
    step_.workers = &workers;
    start(ContactStage::whole, field);
  }

  void add_manifold_moves(Field& field);

  // Once the substep is over.
  void commit_spins(float decay, Particles& particles) const {
    if (spins_) grains_.commit(step_.h, decay, particles);
  }

  ContactSet set;

 private:
  struct Passes {
    int affordable;  // For the sake of a residual that could have been left.
    int most;
  };

  // Returns what task(group) gives for each group, in a fixed order.
  template <class Task>
  ContactResidual for_each_group(const Task& task);
  template <class Task>
  void for_each_particle(const Task& task) const;

  void choose_passes();
  void start(ContactStage stage, Field& field, float fraction = 1);
  RelaxPass pass_on(Field& field, bool on_spare) const;
  // Returns whether it converged.
  bool iterate(RelaxPass pass, Passes passes);
  // The same when the grains spin too.
  bool iterate_fully(Field& field, bool on_spare);
  void bounce(Field& displacement);
  bool solve_velocity_apart(Field& displacement, Field& velocity);

  ContactStep step_;
  Passes passes_{};
  bool kicked_ = false;
  bool spins_ = false;
  Grains grains_;
  Field before_;    // m, the displacement that the velocity already accounts for
  Field flight_;    // m, h times a velocity
  Field kick_;      // As ImpactPass's. It is zero between substeps.
  Field previous_;  // The field before the last pass.
  std::vector<ContactResidual> results_;
};

}  // namespace wobble
