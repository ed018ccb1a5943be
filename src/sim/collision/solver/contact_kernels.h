// Passes over a group of contacts, in vector lanes.
//
// With the compliance c, a contact's own force F gives c F of its relative motion m, and the rest is m₀ = m - c F.
// Alone it is solved by the normal force N = max(goal - m₀ · n, 0)/c, and by the force that would stop the slip of m₀,
// cut down to μ N.
#pragma once

#include "sim/collision/solver/contact_set.h"

namespace wobble {

// What a solve starts from.
enum class ContactStage : std::uint8_t {
  whole,         // The last substep's forces.
  displacement,  // A fraction of the velocity's forces, as spare ones.
  correction,    // No spare force, and the goals that undo old overlap.
  fade           // A fraction of the forces, for the next substep. The field is left alone.
};

struct StagePass {
  ContactStage stage;
  Field& field;
  float fraction = 1;
  const GrainFields* grains = nullptr;
};

// Sets the forces, and adds what is new in them to the field and the grains' turns.
void begin_stage(ContactGroup& group, const StagePass& pass);

struct RelaxPass {
  Field& field;
  bool on_spare;  // It works on the spare forces.
  const AnisotropicFriction* anisotropy;
  float h;  // s
  bool with_friction;
  // If given, each force first goes on by this much of its last change. The caller does the same to the field.
  std::optional<float> momentum;
  const GrainFields* grains = nullptr;
};

// Of the changes that a pass made.
struct ContactResidual {
  float worst = 0;     // m², the largest square
  float weighted = 0;  // the largest, over what may always be left
  double sum = 0;      // m², of the squares

  void include(const ContactResidual& more) {
    *this = {std::max(worst, more.worst), std::max(weighted, more.weighted), sum + more.sum};
  }
};

// Projected Gauss-Seidel: each contact in turn takes the force that would solve it alone.
ContactResidual relax_contacts(ContactGroup& group, const RelaxPass& pass);

struct ImpactPass {
  Field& flight;  // m, how far each particle would go under gravity alone; w is 1 for those that fall
  Field& displacement;
  Field& kick;           // m: h times the change of velocity, less the change of displacement
  glm::vec3 fall;        // m, gravity times h²
  float least_approach;  // m
  const AnisotropicFriction* anisotropy;
  float h;  // s
  const GrainFields* grains = nullptr;
  bool records = false;  // Each impulse over h is added to the spare force.
};

// Each pair that meets within the substep bounces, one pair at a time. Returns whether any did.
bool resolve_impacts(ContactGroup& group, const ImpactPass& pass);

}  // namespace wobble
