// The passes of contact_kernels.h, for rigid bodies and joints.
#pragma once

#include <span>

#include "sim/collision/solver/contact_kernels.h"

namespace wobble {

void begin_stage(Aligned<ManifoldBatch>& batches, const StagePass& pass);
void begin_stage(std::vector<Contact>& contacts, const StagePass& pass);
void begin_stage(JointSet& joints, const StagePass& pass);

ContactResidual relax_contacts(Aligned<ManifoldBatch>& batches, const RelaxPass& pass);
ContactResidual relax_contacts(std::vector<Contact>& contacts, const RelaxPass& pass);
ContactResidual relax_contacts(JointSet& joints, const RelaxPass& pass);

bool resolve_impacts(Aligned<ManifoldBatch>& batches, const ImpactPass& pass);
bool resolve_impacts(std::vector<Contact>& contacts, const ImpactPass& pass);
inline bool resolve_impacts(JointSet& /*joints*/, const ImpactPass& /*pass*/) { return false; }

// A manifold lasts for many substeps. These give it a substep's goals, and then add that substep's motion to its gaps.
// Each returns the deepest overlap, in inner radii.
float set_goals(Aligned<ManifoldBatch>& batches, float deceleration, float h);
float advance_gaps(Aligned<ManifoldBatch>& batches, const Field& displacement);

}  // namespace wobble
