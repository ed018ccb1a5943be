// What Park's three-step method remembers, for the bodies' nodes.
//
// That method takes a slope at the end of a step from the mean slopes m of the last three: (10 m₀ - 5 m₁ + m₂)/6. It is
// of second order, stable at any step, and damps a motion of angular frequency ω by only (ωh)⁶/6 of its energy in each.
// Used for x' = v and again for v' = f/m, it gives the leapfrog scheme
//
//   u' = u + h F/m        x' = x + h u'
//
// where u is the velocity half a step back, and F is the force f at the end of the step, passed twice through
// m₀ = (6 f + 5 m₁ - m₂)/10. A damper acts on u', so it joins after the first pass.
//
// Only elements and joints go that way. A contact's impulse is added to u' as it is, so it is not felt again later.
#pragma once

#include "sim/forces/rigid_states.h"
#include "sim/newton/objective.h"
#include "sim/state/state.h"

namespace wobble {

class ParkHistory {
 public:
  // Between frames the state has the velocity at the frame's own time, and within one it has u. These change it over.
  void load(const Model& model, State& state, double h);
  void save(const Model& model, State& state) const;

  // s, over which the forces act. With no step before, u is the velocity at the start, and this is half a step.
  double interval() const { return is_cold_ ? h_ / 2 : h_; }
  bool is_cold() const { return is_cold_; }
  bool knows_acceleration() const { return knows_acceleration_; }
  // Of the newest term, in each pass. After a jolt the past is dropped, and the step is one of implicit Euler.
  double weight() const { return restarts_ ? 1 : 0.6; }
  // N: the part of F that the earlier steps give.
  glm::dvec3 force(std::size_t node) const { return weight() * past(means_, node) + past(forces_, node); }
  // m/s²: as it is foreseen, so many steps after the last one's start.
  glm::dvec3 acceleration(std::size_t node, double steps) const { return acceleration_[node] + steps * change_[node]; }
  // rad/s², of a grain.
  glm::dvec3 spin_acceleration(std::size_t particle) const { return spins_[particle]; }
  std::size_t size() const { return acceleration_.size(); }

  // After a step: F, and the dampers' part of it. Returns the jolt, which is the square of the move that the change of
  // F's slope causes, weighted by inertia, if F is not smooth, and otherwise 0.
  double add_forces(const Vectors& force, const Vectors& dampers, const Inertia& inertia);
  void restart() { restarts_ = true; }
  // Returns whether the last step's is known too. If so, `change` is their difference.
  bool add_acceleration(const Vectors& acceleration, Vectors& change);
  // rad/s², of the grains, which follow the `count` particles.
  void add_spins(const Vectors& acceleration, std::size_t count);
  // An impact says nothing of the steps to come.
  void forget_acceleration();
  // A rigid body's torques are remembered in its own frame, so that none appears about the axis of a thin one.
  void turn(Index node, const glm::dquat& by);

 private:
  using Pair = std::array<Vectors, 2>;  // The last, and the one before.

  glm::dvec3 past(const Pair& pair, std::size_t node) const {
    return restarts_ ? glm::dvec3(0) : 0.5 * pair[0][node] - 0.1 * pair[1][node];
  }
  // Calls visit(field) for each that is in use.
  template <class Self, class Visit>
  static void for_each_field(Self& self, const Visit& visit) {
    for (auto* field :
         {&self.means_[0], &self.means_[1], &self.forces_[0], &self.forces_[1], &self.acceleration_, &self.change_})
      visit(*field);
    if (self.has_grains_) visit(self.spins_);
  }
  std::size_t floats_of(Range nodes) const;
  void change_step(double ratio);
  void shift_velocities(double sign, Particles& particles) const;

  Pair means_, forces_;
  Vectors acceleration_, change_, spins_;
  double h_ = 0;
  bool is_cold_ = true, restarts_ = true, knows_acceleration_ = false, has_grains_ = false;
};

}  // namespace wobble
