// Contact through a frame: detection fills one set, the solver takes it whole, and a last check lets nothing through.
#pragma once

#include "sim/collision/continuous/continuous_response.h"
#include "sim/collision/continuous/untangler.h"
#include "sim/collision/detection/collider_contacts.h"
#include "sim/collision/detection/manifolds.h"
#include "sim/collision/detection/rigid_soft_contacts.h"
#include "sim/collision/detection/sphere_contacts.h"
#include "sim/collision/detection/surface_contacts.h"

namespace wobble {

class Contacts final : public ContactFinder {
 public:
  // The forces of the last frame's contacts come from the state, and this frame's go back.
  void begin_frame(const Model& model, State& state, double time, float h, ExpressionCache& expressions);
  void end_frame(const Model& model, State& state, float h) const;

  std::span<const PlacedCollider> place_colliders(const Substep& s, ExpressionCache& expressions) {
    return colliders_.place(s, expressions);
  }
  void begin_substep(const Substep& s, Particles& particles);
  bool bore_load() const override { return loaded_; }
  ContactSolver& find(const Substep& s) override;
  // After the integrator, the grab and the limits.
  void finish_substep(const Substep& s);

  std::span<const PlacedCollider> colliders() const { return colliders_.placed(); }
  CrossingSearch& crossing_search() { return untangler_.search; }
  void commit_spins(float decay, Particles& particles) const { solver_.commit_spins(decay, particles); }
  double swing_rate() const { return joints_.swing_rate(); }

 private:
  void find_surfaces(const Substep& s);

  SphereContacts spheres_;
  SurfaceSearch search_;
  SurfaceContacts surfaces_;
  ColliderContacts colliders_;
  JointContacts joints_;
  Manifolds manifolds_;
  RigidSoftContacts rigid_soft_;
  ContactSolver solver_;
  ContinuousResponse continuous_;
  Untangler untangler_;
  bool with_surfaces_ = false;
  bool holds_surfaces_ = false;  // The set has their latest forces.
  bool loaded_ = false;
  bool found_ = false;  // in this substep
};

}  // namespace wobble
