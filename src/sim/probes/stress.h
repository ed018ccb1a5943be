// How hard the bodies are strained, from their elements' elastic forces. Bending of ropes and sheets is left out.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

// A spring or a rope has a tension in N, a sheet a stress in N/m, and a solid one in Pa.
enum class StressKind : std::uint8_t { tension, sheet, solid };
std::optional<StressKind> stress_kind_of(const BodyShape& body);

struct Stresses {
  // For each row of the bodies. A tension is the mean of the springs there, and negative in compression. The others are
  // von Mises stresses.
  std::vector<float> particles;
  std::vector<std::vector<float>> springs;  // N, by body, for a network's springs in the order of their set
  std::array<float, 3> largest{};           // In size, by kind.
};

Stresses stresses_of(const Model& model, const State& state);

}  // namespace wobble
