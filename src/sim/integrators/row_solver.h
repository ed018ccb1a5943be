// Finds a substep's rows, and minimises an objective with them.
#pragma once

#include "sim/integrators/substep.h"
#include "sim/newton/minimiser.h"

namespace wobble {

class RowSolver {
 public:
  void begin_frame();

  // `move` begins as a guess. Only `weight` of an equality's force acts in this step.
  void solve(Substep& s, Objective& objective, const MotionScale& scale, double weight, Vectors& move);

  // These look at that solve.
  // Adds the forces of the rows that are not equalities.
  void add_impulses(Vectors& forces) const;
  // J, twice what contacts, limits and motors took from nodes that came at `approach`, in m a step.
  double impact_loss(const Vectors& approach) const;

  // These solve again, each from the last result. `move` becomes h times the velocity after any bounce.
  bool bounce(const Substep& s, Objective& objective, Vectors& move);
  // Sets the substep's displacement, with old errors eased out.
  void set_displacement(const Substep& s, Objective& objective, const Vectors& move);

  // After all of those: tells the substep's meter the forces that have acted.
  void meter(const Substep& s);

  // Of the frame's hardest solve, and whether all reached their tolerance.
  Convergence convergence() const { return convergence_; }

 private:
  class Trial;

  void list_curved(const Substep& s, double weight);
  void list_linear(const Substep& s, const Vectors& move);
  void minimise(const Substep& s, Objective& objective, Vectors& move);
  void write_displacement(const Substep& s, const Vectors& move) const;
  bool has_strayed(const Substep& s, const Vectors& move) const;
  bool aim_bounces(const Substep& s, const Vectors& incoming);

  Minimiser minimiser_;
  MotionScale scale_{};
  Convergence convergence_;
  bool is_free_ = false;  // No row has pushed from outside in this substep.
  Rows rows_;
  // Where the rows of joints and lengths end, and then the grab's. The contacts follow.
  std::size_t curved_ = 0, linear_ = 0;
  std::vector<double> limit_depths_;  // m, by which the guess missed the goals of the joints' rows
  std::vector<double> first_forces_;
  // N, by row: what acts beside the solve's force. That is the past's part of an equality, and what a bounce changes.
  std::vector<double> other_forces_;
  std::vector<std::uint8_t> bore_load_;
  std::vector<Row> solved_;
  Vectors guess_, searched_, eased_, load_, impulses_;
};

}  // namespace wobble
