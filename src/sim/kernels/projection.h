// The elements as constraints: what the position-based integrators and the strain limit need.
#pragma once

#include "sim/batching/element_set.h"

namespace wobble {

struct CompliantPass {
  float stiffness;     // k h²
  float damping;       // c h
  float* multipliers;  // One a lane of the set, kept between iterations; null when there is only one.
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
};

void project_by_strength(const ElementRun& run, const Field& position, StrengthPass pass, Field& displacement);

// Shortens the springs longer than (1 + limit) L, and changes the velocities to match.
void project_strain_limit(const ElementRun& run, const Field& position, float limit, float h, Field& displacement,
                          Field& velocity);

}  // namespace wobble
