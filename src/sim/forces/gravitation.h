// Bodies that attract each other. The cost goes with the square of their particles.
#pragma once

#include "sim/forces/fields.h"
#include "sim/model/model.h"

namespace wobble {

inline constexpr std::size_t most_gravitating_particles = 5000;

// Both take a force whose law is Gravitation.
void add_gravitation(const Model& model, const Force& force, const Stage& stage, Field& result);
// J, zero far apart. Of one source it is half that of each pair that its particles are in.
double gravitational_energy(const Model& model, const Force& force, const Particles& particles,
                            std::optional<Source> of);

}  // namespace wobble
