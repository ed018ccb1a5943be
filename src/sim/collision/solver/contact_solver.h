// Solves a substep's contacts all together, starting from the last substep's impulses.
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

  // For integrators that solve contacts together with their elements.

  // Solves them ahead of the first pass over the elements, and relaxes them once ahead of each later one.
  void project(Field& displacement);
  // Adds the moves that the impulses cause. At first those are the last substep's.
  void add_impulses(Field& field) { start(ContactStage::whole, field); }
  // The same where another solve has found them.
  void add_impulses(Workers& workers, Field& field) {
    step_.workers = &workers;
    add_impulses(field);
  }
  // The same for the rigid bodies' manifolds alone.
  void add_manifold_impulses(Field& field);
  void relax(Field& displacement);
  // Says that the integrator's displacement has the impulses in it.
  void adopt_impulses() { applied_ = Applied::whole; }

  // After the integrator: no contact closes further, friction holds, and old overlap is eased apart.
  void finish(Field& displacement, Field& velocity);

  // Once the substep is over.
  void commit_spins(float decay, Particles& particles) const {
    if (spins_) grains_.commit(step_.h, decay, particles);
  }

  // Whether any contact has an impulse.
  bool loaded() const { return loaded_; }

  ContactSet set;

 private:
  enum class Applied : std::uint8_t { none, early, whole };

  struct Passes {
    int affordable;  // For the sake of a residual that could have been left.
    int most;
  };

  // Returns what task(group) gives for each group, in a fixed order.
  template <class Task>
  ContactResidual for_each_group(const Task& task);
  template <class Task>
  void for_each_particle(const Task& task) const;

  void start_joints(Field& field);
  void start(ContactStage stage, Field& field, float fraction = 1);
  RelaxPass pass_on(Field& field, bool on_spare) const;
  // Returns whether it converged.
  bool iterate(RelaxPass pass, Passes passes);
  // The same after the elements, when the grains spin too.
  bool iterate_fully(Field& field, bool on_spare);
  void bounce(Field& displacement);
  bool solve_velocity_apart(Field& displacement, Field& velocity);

  ContactStep step_;
  Passes passes_{};
  Applied applied_ = Applied::none;
  bool empty_ = true;
  bool with_joints_ = false;  // They and the lengths wait until the elements have been solved.
  bool loaded_ = false;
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
