#include "sim/newton/minimiser.h"

#include <cmath>

namespace wobble {
namespace {

// An error in a stiff mode is gone in the next step, while one in a slow mode would add up. So strain counts for less.
double size_of(const Inertia& inertia, const Vectors& move, double whole_energy) {
  return inertia.norm(move) + 0.01 * whole_energy;
}

void add_scaled(Vectors& sum, double scale, const Vectors& vector) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += scale * vector[i];
}

void add_geometric_product(const Rows& rows, const Vectors& vector, Vectors& product) {
  for (const auto& [nodes, matrix] : rows.stiffnesses) {
    const auto [first, second] = nodes;
    const glm::dvec3 force = matrix * (second == no_index ? vector[first] : vector[first] - vector[second]);
    product[first] += force;
    if (second != no_index) product[second] -= force;
  }
}

}  // namespace

void Minimiser::evaluate(const Problem& problem) {
  now_.smooth = problem.objective.evaluate(now_.move, gradient_);
  problem.write_rows(now_.move);
  now_.values.clear();
  for (const Row& row : problem.rows.all) now_.values.push_back(row.value);
}

double Minimiser::merit(const Problem& problem, const Iterate& iterate) const {
  return iterate.smooth + penalties_.energy(problem.rows, iterate.values);
}

// A stiffer row comes nearer its goal in each round, but is harder to solve, above all where the factor does not have
// its nodes whole. A joint may have to hold everything at the end of the longest lever.
void Minimiser::choose_penalties(const Problem& problem, const MotionScale& scale) {
  penalties_.clear();
  const std::vector<Row>& rows = problem.rows.all;
  for (Index first = 0; first < rows.size(); first += rows[first].group) {
    const Row& row = rows[first];
    double compliance = 0;
    bool whole = true;
    for (const auto& [node, gradient] : row.terms()) {
      if (problem.objective.inertia.free[node] == 0) continue;
      compliance += glm::dot(gradient, gradient) / preconditioner_.stiffness_at(node);
      whole = whole && preconditioner_.is_whole(node);
    }
    if (!(compliance > 0)) continue;
    double stiffness = 30 * std::min((whole ? 10 : 1) / compliance, scale.inertia);
    if (row.compliance > 0) {
      stiffness = 1 / row.compliance;
    } else if (row.kind <= RowKind::motor) {
      const double lever = row.turns ? scale.extent / glm::length(row.direction) : 1;
      stiffness = std::max(stiffness, 1e4 * scale.inertia * std::max(lever * lever, 1.0));
    }
    penalties_.add(problem.rows, first, stiffness, compliance + 1 / scale.inertia);
  }
}

// Preconditioned conjugate gradients. The products are with the Hessian as it is now, however old the preconditioner.
double Minimiser::find_step(const Problem& problem, double tolerance, int& iterations) {
  constexpr int most_iterations = 1000;
  const Inertia& inertia = problem.objective.inertia;
  residual_.resize(gradient_.size());
  for (std::size_t i = 0; i < gradient_.size(); ++i) residual_[i] = -gradient_[i];
  penalties_.linearise(problem.rows, residual_);
  preconditioner_.update(problem.objective, problem.rows, penalties_);
  step_.assign(gradient_.size(), glm::dvec3(0));
  curvature_ = 0;
  double decrement = 0;
  double enough = 0;
  double last = 0;
  for (int iteration = 1; iteration <= most_iterations; ++iteration) {
    preconditioner_.apply(residual_, preconditioned_);
    const double error = dot_of(residual_, preconditioned_);
    const double size = size_of(inertia, preconditioned_, error);
    // A stale factor errs the same way in every step, which would add up.
    if (iteration == 1) enough = std::max(1e-3 * size, (preconditioner_.is_direct() ? 1e-4 : 0.1) * tolerance);
    if (!(error > 0) || (iteration > 1 && size < enough)) break;
    if (preconditioner_.has_worn_out(iteration)) return find_step(problem, tolerance, iterations);
    if (iteration > 1) add_scaled(preconditioned_, error / last, search_);
    search_.swap(preconditioned_);
    last = error;

    ++iterations;
    problem.objective.multiply(search_, product_);
    add_geometric_product(problem.rows, search_, product_);
    const double smooth = dot_of(search_, product_);
    const double mixed = iteration > 1 ? dot_of(step_, product_) : 0;
    penalties_.add_product(problem.rows, search_, product_);
    const double length = error / dot_of(search_, product_);
    if (!(length > 0 && std::isfinite(length))) break;
    add_scaled(step_, length, search_);
    add_scaled(residual_, -length, product_);
    curvature_ += length * (2 * mixed + length * smooth);
    decrement += length * error;
    // A factor that foretold the length has left too little to be worth another solve.
    if (size < enough || (iteration == 1 && preconditioner_.is_direct() && std::abs(length - 1) < 1e-3)) break;
  }
  return size_of(inertia, step_, decrement);
}

// The objective is taken as quadratic along the step, and the rows as linear. What is left are the kinks where a
// contact opens or sticks, and the slope's zero among them is found by the Illinois method.
double Minimiser::search_line(const Problem& problem) {
  rates_.clear();
  for (const Row& row : problem.rows.all) rates_.push_back(row.rate(step_));
  if (penalties_.groups().empty()) return 1;
  const double smooth = dot_of(gradient_, step_);
  const auto slope_at = [&](double t) { return smooth + t * curvature_ + penalties_.slope(problem.rows, rates_, t); };
  std::array<double, 2> ends{0, 1};
  std::array<double, 2> slopes{slope_at(0), slope_at(1)};
  const double flat = -0.01 * slopes[0];
  if (!(flat > 0)) return 1;
  for (; slopes[1] < -flat && ends[1] < 100; slopes[1] = slope_at(ends[1] *= 2))
    std::tie(ends[0], slopes[0]) = std::pair(ends[1], slopes[1]);
  double t = ends[1];
  double slope = slopes[1];
  for (std::size_t round = 0, last = 2; round < 40 && slopes[1] > 0 && std::abs(slope) > flat; ++round) {
    t = std::lerp(ends[0], ends[1], slopes[0] / (slopes[0] - slopes[1]));
    slope = slope_at(t);
    const std::size_t side = slope > 0 ? 1 : 0;
    std::tie(ends[side], slopes[side]) = std::pair(t, slope);
    if (std::exchange(last, side) == side) slopes[1 - side] /= 2;
  }
  return t;
}

void Minimiser::advance(const Problem& problem, double length) {
  for (glm::dvec3& part : step_) part *= length;
  problem.objective.expect(step_);
  add_scaled(now_.move, 1, step_);
  evaluate(problem);
}

// From the best iterate, which must be the present one.
void Minimiser::backtrack(const Problem& problem, double length, double tolerance) {
  const double before = merit(problem, best_) + tolerance;
  advance(problem, length);
  for (int halving = 0; halving < 20 && !(merit(problem, now_) <= before); ++halving) {
    for (glm::dvec3& part : step_) part *= 0.5;
    add_scaled(now_.move, -1, step_);
    evaluate(problem);
  }
}

// A step that turns a stiff element also stretches it, so the energy can rise on a good step, and the next one takes
// that back. The line search therefore waits for a few steps (a watchdog), and only then goes back and shortens the
// first.
Convergence Minimiser::solve(Objective& objective, Rows& rows, const RowWriter& write_rows, const MotionScale& scale,
                             const Solver& settings, Vectors& move) {
  constexpr int patience = 3;
  const double accuracy = tuning::solve_error * std::max(settings.tolerance / 1e-3, 1e-2);
  const Problem problem{objective, rows, write_rows};
  now_.move = guess_ = move;
  evaluate(problem);
  if (!std::isfinite(now_.smooth)) {
    std::ranges::fill(move, glm::dvec3(now_.smooth));
    return {};
  }
  preconditioner_.begin_solve(objective, rows);
  choose_penalties(problem, scale);
  best_ = now_;
  // A few nodes that touch cost next to nothing, and are solved almost to rounding.
  const double fineness =
      preconditioner_.is_tiny() && !rows.all.empty() && rows.all.back().kind >= RowKind::contact ? 1e-8 : 1;
  // Halfway to the present travel, which the rows' tolerance goes by. Too coarse a solve could not find which touch.
  const double motion = scale.inertia * scale.travel * scale.present_travel;
  Convergence outcome{.reached = false};
  for (int worse = 0; outcome.iterations < settings.iterations && !outcome.reached;) {
    ++outcome.iterations;
    // The tolerance leaves room for errors that add up over thousands of steps. The rare slow solve may use that room.
    const double room = std::min(1 + std::pow(outcome.iterations / 6.0, 4), 1e3);
    const double share = (outcome.iterations <= 8 ? fineness : 1) * room;
    // In an impact it is enough to know the change to a hundredth.
    for (std::size_t i = 0; i < move.size(); ++i) move[i] = now_.move[i] - guess_[i];
    const double for_impact = std::min(share, 1.0) * 1e-4 * objective.inertia.norm(move);
    const double tolerance = share * accuracy * accuracy * motion + for_impact;
    double size = find_step(problem, tolerance, outcome.linear_iterations);
    const double length = search_line(problem);
    size *= std::max(length * length, 1.0);
    outcome.error = std::sqrt(size / motion);
    if (!std::isfinite(size)) break;
    if (worse > patience) {
      backtrack(problem, length, tolerance);
      best_ = now_;
      worse = 0;
      continue;
    }
    if (size < tolerance || std::abs(length - 1) < 0.1) {
      const double allowed =
          30 * std::sqrt(share * std::pow(accuracy * scale.present_travel / 3, 2) + for_impact / scale.inertia);
      const auto [energy, violation] = penalties_.update(rows, rates_, length, allowed / room, scale.resolution);
      outcome.reached = size < tolerance && energy < tolerance && violation < allowed;
    }
    if (outcome.reached) {
      add_scaled(now_.move, length, step_);
      best_.move.swap(now_.move);
      break;
    }
    advance(problem, length);
    if (merit(problem, now_) <= merit(problem, best_) + tolerance) {
      best_ = now_;
      worse = 0;
    } else if (++worse > patience) {
      now_ = best_;
      evaluate(problem);
      std::ranges::fill(step_, glm::dvec3(0));
      objective.expect(step_);
    }
  }
  move = best_.move;
  return outcome;
}

}  // namespace wobble
