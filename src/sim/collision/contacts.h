// Contact through a frame: detection fills one set, the solver takes it whole, and a last check lets nothing through.
#pragma once

#include "sim/collision/continuous/continuous_response.h"
#include "sim/collision/continuous/untangler.h"
#include "sim/collision/detection/collider_contacts.h"
#include "sim/collision/detection/length_limits.h"
#include "sim/collision/detection/manifolds.h"
#include "sim/collision/detection/rigid_soft_contacts.h"
#include "sim/collision/detection/sphere_contacts.h"
#include "sim/collision/detection/surface_contacts.h"
#include "sim/collision/solver/contact_solver.h"

namespace wobble {

class Contacts final : public RowFinder {
 public:
  // The forces of the last frame's contacts come from the state, and this frame's go back.
  void begin_frame(const Model& model, State& state, const PlasticRest& plastic_rest, double time, float h,
                   ExpressionCache& expressions);
  void end_frame(const Model& model, State& state) const;

  std::span<const PlacedCollider> place_colliders(const Substep& s, ExpressionCache& expressions) {
    joints_.aim_motors(s, expressions);
    return colliders_.place(s, expressions);
  }
  void begin_substep(const Substep& s, Particles& particles);
  // After an integrator that does not solve the rows itself.
  void solve(const Substep& s);

  void list_curved(const Posture& start, Rows& rows) const override;
  void write_curved(const Posture& now, Rows& rows) const override;
  bool keep_curved(const Substep& s, std::span<const Row> rows) override;
  void list_contacts(const Substep& s, Rows& rows) override;
  void keep_contacts(const Substep& s, std::span<const Row> rows) override;
  void meter_rows(const Substep& s, std::span<const Row> curved, std::span<const Row> contacts) override;
  ContactSolver& take_contacts(const Substep& s) override;

  // After either kind of solve.
  void finish_substep(const Substep& s);

  // Adds the moves that the substep's forces cause.
  void add_moves(const Substep& s, Field& field) { solver_.add_moves(s.workers, field); }

  std::span<const PlacedCollider> colliders() const { return colliders_.placed(); }
  CrossingSearch& crossing_search() { return untangler_.search; }
  void commit_spins(float decay, Particles& particles) const { solver_.commit_spins(decay, particles); }
  bool is_tangled() const { return !untangler_.passing().empty(); }
  // In inner radii: the most by which a substep of this frame has deepened the overlap of rigid bodies.
  float overlap_growth() const { return overlap_growth_; }
  double swing_rate() const { return joints_.swing_rate(); }

 private:
  void detect(const Substep& s);
  void begin_solve(const Substep& s);
  void find_surfaces(const Substep& s);

  ContactCache cache_;
  SphereContacts spheres_;
  SurfaceSearch search_;
  SurfaceContacts surfaces_;
  ColliderContacts colliders_;
  JointContacts joints_;
  LengthLimits lengths_;
  Manifolds manifolds_;
  RigidSoftContacts rigid_soft_;
  ContactSolver solver_;
  ContinuousResponse continuous_;
  Untangler untangler_;
  std::vector<Contact> listed_;
  std::vector<Load> free_loads_;             // The meter's, before the solve.
  Field free_displacement_, free_velocity_;  // Before the solve.
  float old_depth_ = 0;                      // The overlap that the last substep neither made nor undid.
  float overlap_growth_ = 0;
  bool with_surfaces_ = false;
  bool taken_ = false;  // by the integrator, in this substep
};

}  // namespace wobble
