#include "sim/diagnostics/invariants.h"

#include "sim/core/assertion.h"

namespace wobble {

void assert_invariants(const Model& model, const State& state) {
  if (!assertions_are_on) return;
  const Particles& particles = state.particles;
  WOBBLE_ASSERT(state.first_emitted() == model.topology->start.count);
  WOBBLE_ASSERT(state.sources.size() == model.sources.size() && state.emitters.size() == model.emitters.size());
  for (const Field* field : {&particles.position, &particles.remainder, &particles.velocity})
    WOBBLE_ASSERT(field->size() >= padded(particles.count));
  for (std::size_t i = 0; i < particles.count; ++i) {
    WOBBLE_ASSERT(i < state.first_emitted() ? particles.source[i] == model.topology->start.source[i]
                                            : particles.source[i] < model.sources.size());
    WOBBLE_ASSERT(particles.position[i].w == 0 || !(std::abs(particles.position[i].w * particles.mass[i] - 1) > 1e-3F));
  }
  for (const ContactForce& contact : state.contacts) {
    for (const Index point : contact.points) WOBBLE_ASSERT(point < particles.count || point >= first_collider_point);
  }
  WOBBLE_ASSERT(!state.grab || state.grab->particle < particles.count);
  WOBBLE_ASSERT(std::ranges::is_sorted(state.broken_joints));
}

}  // namespace wobble
