// What the mouse does to particles.
#pragma once

#include "sim/model.h"

namespace wobble {

// A damped spring, linearised for one substep: its force is pull - drag × the particle's new velocity.
struct GrabSpring {
  Index particle;
  glm::vec3 pull;  // N
  float drag;      // N s/m
};

// Moves the anchor on by h, and gives the spring for that substep. A pinned particle is carried instead.
std::optional<GrabSpring> advance_grab(const Model& model, State& state, float h);

// Pushes the free particles near the ray along it.
void apply_breath(const Breath& breath, float h, Particles& particles);

// Takes the spring implicitly after a step, which can only calm the particle, whatever the integrator.
void apply_grab(const GrabSpring& spring, const Particles& particles, float h, Field& displacement, Field& velocity);

}  // namespace wobble
