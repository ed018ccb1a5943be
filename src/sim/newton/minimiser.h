// Newton's method for the least of an objective plus the penalties of some rows.
#pragma once

#include <functional>

#include "sim/newton/preconditioner.h"

namespace wobble {

// The size of a step's motion, which its errors are measured against.
struct MotionScale {
  double inertia;  // N/m, of all the nodes together
  double travel;   // m in a step, at the quickest lately
  double present_travel;
  double resolution;  // m, of the positions that contacts are found from
  double extent;      // m
};

struct Convergence {
  bool reached = true;
  int iterations = 0;
  int linear_iterations = 0;
  double error = 0;  // Of the last step, over the travel.
};

class Minimiser {
 public:
  // Sets the rows' values and gradients for a displacement.
  using RowWriter = std::function<void(const Vectors& move)>;

  void begin_frame() { preconditioner_.begin_frame(); }

  // `move` begins as a guess. The rows' forces do too.
  Convergence solve(Objective& objective, Rows& rows, const RowWriter& write_rows, const MotionScale& scale,
                    const Solver& settings, Vectors& move);

 private:
  struct Problem {
    Objective& objective;
    Rows& rows;
    const RowWriter& write_rows;
  };
  struct Iterate {
    Vectors move;
    double smooth = 0;           // J, the objective
    std::vector<double> values;  // of the rows
  };

  void evaluate(const Problem& problem);
  double merit(const Problem& problem, const Iterate& iterate) const;
  void choose_penalties(const Problem& problem, const MotionScale& scale);
  // Sets step_. Returns its size, which `tolerance` is for.
  double find_step(const Problem& problem, double tolerance, int& iterations);
  double search_line(const Problem& problem);
  void advance(const Problem& problem, double length);
  void backtrack(const Problem& problem, double length, double tolerance);

  Preconditioner preconditioner_;
  Penalties penalties_;
  Iterate now_, best_;
  Vectors guess_, gradient_, residual_, preconditioned_, search_, product_, step_;
  std::vector<double> rates_;
  double curvature_ = 0;  // Of the objective along step_.
};

}  // namespace wobble
