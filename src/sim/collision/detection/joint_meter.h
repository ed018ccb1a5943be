// Tells a substep's meter the forces of its joints.
#pragma once

#include "sim/integrators/substep.h"

namespace wobble {

// `block` counts among the joint's own. The force and the torque are on the first side.
void meter_joint(const Substep& s, std::span<const PlacedCollider> colliders, const Joint& joint, std::size_t block,
                 const glm::dvec3& force, const glm::dvec3& torque);

}  // namespace wobble
