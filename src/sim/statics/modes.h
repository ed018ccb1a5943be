// Natural frequencies and their shapes, without damping.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

inline constexpr std::size_t most_modes = 200;
inline constexpr std::size_t most_modal_particles = 100'000;

struct NormalMode {
  double frequency = 0;  // Hz
  // By row, and scaled so that the point which moves most moves by 1 m. Of a rigid body's rotation it is a turn in rad.
  Vectors shape;
};

// The lowest, about a state that has been settled. There may be fewer, since a motion that nothing resists is left out.
// Throws InputError for a liquid or a gas.
std::vector<NormalMode> find_modes(const Model& model, const State& rest, std::size_t count);

// These take an amplitude in m. The first moves the particles, and the second sets them swinging from where they are.
void displace(const Model& model, const NormalMode& mode, double amplitude, Particles& particles);
void excite(const NormalMode& mode, double amplitude, Particles& particles);

}  // namespace wobble
