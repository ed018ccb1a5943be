// The elements as constraints: what the position-based integrators need.
#pragma once

#include "sim/batching/element_set.h"

namespace wobble {

struct CompliantPass {
  float stiffness;               // k h²
  float damping;                 // c h
  float* multipliers = nullptr;  // One a lane of the set: λ so far. Null stands for zeros that are not kept.
  // The part of the displacement that is not h times the new velocity, and so does not work the dampers. May be null.
  const glm::vec4* drift = nullptr;

  // The warm start. If `carried` is given, the next substep starts from part of each λ: that part is left in
  // `multipliers`, and the displacement that it gives is added here.
  glm::vec4* carried = nullptr;
  float longest_lag = 0;  // substeps, by which a force may then trail its element

  // A carried force has the direction of the substep before. To mend that, λ grad C is kept here, three floats for each
  // edge, and a pass that `realigns` takes back the part of it that is across the new gradient.
  float* forces = nullptr;
  bool realigns = false;

  // In a chain the λ of a taut link is kept whole, and gives no displacement until the next substep's first pass.
  bool of_chains = false;
  bool first = true;

  float* applied = nullptr;  // If given, it gets each whole λ, for a probe.
};

void project_compliant(const ElementRun& run, const Field& position, CompliantPass pass, Field& displacement);

// The same for one bundle of chains, each solved whole. `scratch` is kept between calls to save allocating it.
void project_chains(const ElementRun& bundle, const Field& position, CompliantPass pass, Aligned<float>& scratch,
                    Field& displacement);

enum class LinkRule : std::uint8_t { exact, without_root };

struct StrengthPass {
  LinkRule rule;
  float h;  // s
  int iterations;
  // Null moves particles in place. Otherwise the moves add up here, and w holds each particle's number of elements.
  glm::vec4* gathered;
  float* applied = nullptr;  // If given, each λ is added to it, for a probe.
};

void project_by_strength(const ElementRun& run, const Field& position, StrengthPass pass, Field& displacement);

}  // namespace wobble
