// The equations of small motions about a rest shape: M d'' = -K d, with a node for each row of the particles and each
// grain's spin.
#pragma once

#include <unordered_map>

#include "sim/model/model.h"
#include "sim/newton/cholesky.h"
#include "sim/rows/row.h"
#include "sim/state/state.h"

namespace wobble {

struct Linearisation {
  // What holds is a spring that is far stiffer than all else.
  struct Constraint {
    Row row;
    double stiffness;  // N/m
  };

  std::vector<glm::dmat3> masses;  // Zero for a node that cannot move.
  // K, by the higher node times 2³² plus the lower. Each block counts once more, transposed, even on the diagonal.
  std::unordered_map<std::uint64_t, glm::dmat3> blocks;
  std::vector<Constraint> constraints;  // They are part of K.
  // The errors of the elements' part of K, as springs in N/m between two particles. Unlike that part, they resist a
  // turn.
  std::vector<std::pair<BlockPlace, double>> errors;
  double resolution = 0;  // 1/s²: a smaller ω² is lost in the errors of K.

  static BlockPlace place_of(std::uint64_t key) { return {static_cast<Index>(key >> 32U), static_cast<Index>(key)}; }
  bool is_free(Index node) const { return masses[node][0][0] > 0; }
  // Adds the part of this block that is symmetric.
  void add(Index row, Index column, const glm::dmat3& block);
};

// Contacts that bear a load stay closed, and stick if they have friction.
Linearisation linearise(const Model& model, const State& rest);

}  // namespace wobble
