#include "sim/collision/detection/joint_meter.h"

#include "sim/rows/joint_rows.h"

namespace wobble {

void meter_joint(const Substep& s, std::span<const PlacedCollider> colliders, const Joint& joint, std::size_t block,
                 const glm::dvec3& force, const glm::dvec3& torque) {
  LoadMeter& meter = *s.meter;
  const Agent own{Agent::Kind::joint, joint.number};
  std::array<Agent, 2> sides;
  std::array<glm::dvec3, 2> anchors{};
  for (std::size_t side = 0; side < 2; ++side) {
    RigidPose pose;
    if (joint.bodies[side] != no_index) {
      const BodyShape& body = s.model.topology->bodies[joint.bodies[side]];
      auto row =
          static_cast<Index>(body.particles.begin + (holds_each_particle(s.model, joint) ? block : joint.ends[side]));
      if (joint.attached && side == 0)
        row += joint.attached->particles[std::min(block, joint.attached->particles.size() - 1)].particle;
      sides[side] = meter.agent_of(row);
      pose = body.rigid ? s.rigids.of_body(joint.bodies[side]).pose : RigidPose{exact_position(s.particles, row)};
      if (side == 0 || !joint.attached) meter.add_to_pin(row, side == 0 ? force : -force);
    } else if (joint.collider != no_index) {
      const PlacedCollider& placed = colliders[joint.collider];
      sides[side] = {Agent::Kind::collider, placed.collider->number};
      pose = {placed.origin, placed.axes};
    }
    anchors[side] = pose.to_world(joint.frames[side].centre);
  }
  const bool is_link = joint.kind == JointKind::distance;
  meter.add(own, {}, force, anchors[0], torque);
  meter.add(sides[0], own, force, anchors[0], torque);
  if (sides[1] != Agent()) meter.add(sides[1], own, -force, anchors[is_link ? 1 : 0], -torque);
  if (is_link) meter.add_tension(own, glm::dot(force, direction_or(anchors[1] - anchors[0], glm::dvec3(0))));
}

}  // namespace wobble
