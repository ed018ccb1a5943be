#include "sim/statics/frozen.h"

namespace wobble {
namespace {

void freeze(std::optional<Expressions>& formulas, double time) {
  if (formulas) formulas = at_time(*formulas, time);
}

void freeze(Motion& motion, double time) {
  freeze(motion.path, time);
  freeze(motion.turn, time);
}

void freeze(Force& force, double time) {
  if (auto* flow = std::get_if<AmbientFlow>(&force.law)) flow->gust = 0;
  if (auto* turbulence = std::get_if<Turbulence>(&force.law)) turbulence->frequency = 0;
  if (auto* attractor = std::get_if<Attractor>(&force.law)) freeze(attractor->path, time);
  if (auto* loads = std::get_if<PointLoads>(&force.law)) freeze(loads->factor, time);
  if (auto* field = std::get_if<AccelerationField>(&force.law))
    field->acceleration = at_time(field->acceleration, time);
  if (auto* flow = std::get_if<Flow>(&force.law)) flow->velocity = {"0", "0", "0"};
}

}  // namespace

Model frozen_model(const Model& model, double time, double h) {
  Model frozen = model;
  frozen.world.damping = 0;
  frozen.solver = {
      .integrator = model.solver.integrator, .frame_rate = 1 / h, .substeps = 1, .tolerance = 1e-3F, .sleep = false};
  for (Body& body : frozen.bodies) {
    freeze(body.motion, time);
    body.materials[MaterialSlot::muscle].frequency = 0;
    for (std::size_t slot = 0; slot < static_cast<std::size_t>(MaterialSlot::tie); ++slot)
      body.materials[static_cast<MaterialSlot>(slot)].damping = 0;
  }
  for (Material& tie : frozen.ties) tie.damping = 0;
  ExpressionCache expressions;
  for (Collider& collider : frozen.colliders) {
    collider.place = placement_at(collider, time, expressions);
    collider.motion = {};
    collider.frozen_time = time;
    collider.viscous_friction = 0;
  }
  for (Force& force : frozen.forces) freeze(force, time);
  for (Joint& joint : frozen.joints) {
    freeze(joint.motor_target, time);
    if (joint.motor_speed) joint.motor_speed = joint.motor_target ? 1e12 : 0;
    // A row's stiffness is k/4 + c/h (sim/rows/joint_rows.h), which this makes k.
    for (JointSpring* spring : {&joint.spring, &joint.servo}) {
      if (spring->stiffness > 0 || spring == &joint.spring) spring->damping = 0.75 * spring->stiffness * h;
    }
  }
  return frozen;
}

}  // namespace wobble
