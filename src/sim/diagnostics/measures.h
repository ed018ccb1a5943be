// Totals over a state.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

struct Measures {
  double kinetic = 0;      // J
  double potential = 0;    // J, of gravity, zero at the origin, and of attraction, zero far away
  double elastic = 0;      // J
  glm::dvec3 momentum{0};  // kg m/s
  double mean_strain = 0;
  double max_strain = 0;

  double energy() const { return kinetic + potential + elastic; }
};

// With a source, the energies and the momentum are its own. A tie or a joint's spring counts with its first body.
Measures measure(const Model& model, const State& state, std::optional<Source> of = std::nullopt);
double largest_strain(const Model& model, const State& state);

// Those that have a stiffness.
std::size_t element_count(const Model& model);

}  // namespace wobble
