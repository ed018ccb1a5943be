#pragma once

namespace wobble {

struct SolveReport {
  int iterations = 0;  // of the linear solver, in the hardest substep
  float residual = 0;  // relative, the largest left
};

}  // namespace wobble
