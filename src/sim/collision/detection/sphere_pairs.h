// Measures the listed pairs of spheres, in vector lanes.
#pragma once

#include "sim/collision/solver/contact_set.h"
#include "sim/integrators/substep.h"

namespace wobble {

// Whether any particle's centre ends the substep outside its fat bound, a sphere whose fourth number is its radius.
bool any_strays(Range range, const Field& position, const Field& displacement, const Field& fat_bound);

// Sets their normals, goals and corrections for this substep. Returns whether any has an overlap to undo.
bool measure_spheres(const Substep& s, Aligned<SphereBatch>& batches);

}  // namespace wobble
