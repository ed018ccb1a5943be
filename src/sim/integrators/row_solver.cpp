#include "sim/integrators/row_solver.h"

#include "sim/model/tolerance.h"

namespace wobble {
namespace {

// A body's turn is the guess's, after the rest of it. So a gradient by the turn is a torque in the frame of the start.
glm::dquat turn_of(const glm::dvec3& guess, const glm::dvec3& move) { return turn_by(guess) * turn_by(move - guess); }

bool is_place(const Substep& s, std::size_t node) {
  return node < s.particles.count && !s.model.topology->is_rotation(node);
}

bool pushes_from_outside(const Substep& s, const Row& row) {
  if (row.force == 0) return false;
  glm::dvec3 net(0);
  for (const auto& [node, gradient] : row.terms()) net += is_place(s, node) ? gradient : glm::dvec3(0);
  return glm::dot(net, net) > 1e-10;
}

void scale_equalities(double factor, std::span<Row> rows) {
  for (Row& row : rows) row.force *= row.kind == RowKind::equality ? factor : 1;
}

// The motion of a free island as a whole is known exactly, so none of what a solve leaves is allowed into it.
void keep_momentum(const Substep& s, const Objective& objective, Vectors& move) {
  const std::vector<double>& masses = objective.inertia.masses;
  glm::dvec4 excess(0);
  for (std::size_t i = 0; i < s.particles.count; ++i) {
    if (!is_place(s, i)) continue;
    if (masses[i] == 0) return;
    excess += masses[i] * glm::dvec4(move[i] - objective.coast[i], 1);
  }
  for (std::size_t i = 0; i < s.particles.count; ++i) {
    if (is_place(s, i)) move[i] -= glm::dvec3(excess) / excess.w;
  }
}

}  // namespace

class RowSolver::Trial final : public Posture {
 public:
  Trial(const Substep& s, const Vectors& start, const Vectors& guess, const Vectors& move)
      : Posture(s.model, s.particles, s.rigids, s.h, 1), start_(start), guess_(guess), move_(move) {}

  glm::dvec3 place(Index particle) const override { return start_[particle] + move_[particle]; }
  RigidPose pose(const RigidState& rigid) const override {
    return {place(rigid.centre),
            glm::mat3_cast(turn_of(guess_[rigid.rotation()], move_[rigid.rotation()]) * rigid.orientation)};
  }

 private:
  const Vectors &start_, &guess_, &move_;
};

void RowSolver::begin_frame() {
  minimiser_.begin_frame();
  convergence_ = {};
}

void RowSolver::list_curved(const Substep& s, double weight) {
  s.rows->list_curved(s.start(), rows_);
  other_forces_.clear();
  for (const Row& row : rows_.all)
    other_forces_.push_back(row.kind == RowKind::equality ? (1 - weight) * row.force : 0);
  scale_equalities(weight, rows_.all);
  curved_ = rows_.written();
  if (s.grab) add_grab_rows(*s.grab, s.h, rows_);
  linear_ = rows_.written();
}

void RowSolver::write_displacement(const Substep& s, const Vectors& move) const {
  std::ranges::fill(std::span(s.displacement).subspan(s.particles.count), glm::vec4(0));
  for (std::size_t i = 0; i < s.particles.count; ++i) s.displacement[i] = entry(move[i]);
  for (const RigidState& rigid : s.rigids.all())
    s.displacement[rigid.rotation()] = entry(angles_of(turn_of(guess_[rigid.rotation()], move[rigid.rotation()])));
}

void RowSolver::list_linear(const Substep& s, const Vectors& move) {
  write_displacement(s, searched_ = move);
  s.assign(s.next_velocity, 1 / s.h * s.displacement);
  rows_.truncate(linear_);
  s.rows->list_contacts(s, rows_);
}

// The search looked a margin beyond the paths that it was given.
bool RowSolver::has_strayed(const Substep& s, const Vectors& move) const {
  if (s.model.colliders.empty() && s.model.sources.size() == 1 && !s.model.sources[0].self_collision) return false;
  const Topology& topology = *s.model.topology;
  for (std::size_t i = 0; i < s.particles.count; ++i) {
    const glm::dvec3 stray = move[i] - searched_[i];
    const double margin = std::max(0.25 * s.particles.radius[i], tuning::unseen_length * scale_.extent);
    if (glm::dot(stray, stray) > margin * margin && !topology.is_rigid(i) && !topology.is_rotation(i)) return true;
  }
  return std::ranges::any_of(s.rigids.all(), [&](const RigidState& rigid) {
    return glm::distance(move[rigid.centre], searched_[rigid.centre]) +
               rigid.body->lever() * glm::distance(move[rigid.rotation()], searched_[rigid.rotation()]) >
           (rigid.body->facets ? tolerance::slop : tolerance::rigid_margin) * rigid.body->inner_radius;
  });
}

void RowSolver::minimise(const Substep& s, Objective& objective, Vectors& move) {
  const auto write_rows = [&](const Vectors& trial) {
    const Trial now(s, objective.start, guess_, trial);
    rows_.rewind();
    s.rows->write_curved(now, rows_);
    for (Row& row : std::span(rows_.all).first(curved_)) {
      for (auto& [node, gradient] : row.terms()) {
        if (s.model.topology->is_rigid(node) && s.model.topology->is_rotation(node))
          gradient = turn_by(-guess_[node]) * gradient;
      }
    }
    for (std::size_t k = limit_depths_.size(); k < curved_; ++k)
      limit_depths_.push_back(rows_.all[k].goal - rows_.all[k].value);
    for (Row& row : std::span(rows_.all).subspan(curved_)) row.value = row.rate(trial) - row.carried;
  };
  first_forces_.clear();
  for (const Row& row : rows_.all) first_forces_.push_back(row.force);
  const Convergence own = minimiser_.solve(objective, rows_, std::cref(write_rows), scale_, s.model.solver, move);
  is_free_ = is_free_ && std::ranges::none_of(rows_.all, [&](const Row& row) { return pushes_from_outside(s, row); });
  if (is_free_) keep_momentum(s, objective, move);
  convergence_ = {convergence_.reached && own.reached, std::max(convergence_.iterations, own.iterations),
                  convergence_.linear_iterations + own.linear_iterations, std::max(convergence_.error, own.error)};
  // What is squeezed has no solution, and its forces would grow without end. So a failed solve's are not kept.
  for (std::size_t k = 0; !own.reached && k < rows_.all.size(); ++k) {
    if (rows_.all[k].kind >= RowKind::length_limit) rows_.all[k].force = first_forces_[k] / 2;
  }
}

void RowSolver::solve(Substep& s, Objective& objective, const MotionScale& scale, double weight, Vectors& move) {
  constexpr int most_searches = 4;
  scale_ = scale;
  is_free_ = true;
  guess_ = move;
  do {
    list_curved(s, weight);
    limit_depths_.clear();
    for (int search = 1; search == 1 || (search <= most_searches && has_strayed(s, move)); ++search) {
      list_linear(s, move);
      bore_load_.clear();
      for (const Row& row : rows_.all) bore_load_.push_back(row.force > 0 ? 1 : 0);
      minimise(s, objective, move);
      s.rows->keep_contacts(s, std::span(rows_.all).subspan(linear_));
    }
    scale_equalities(1 / weight, rows_.all);
  } while (s.rows->keep_curved(s, std::span(rows_.all).first(curved_)));
  scale_equalities(weight, rows_.all);
}

void RowSolver::add_impulses(Vectors& forces) const {
  for (const Row& row : rows_.all) {
    if (row.kind != RowKind::equality && row.force != 0) row.spread(row.force, forces);
  }
}

double RowSolver::impact_loss(const Vectors& approach) const {
  double loss = 0;
  for (std::size_t k = 0; k < rows_.all.size(); ++k) {
    const Row& row = rows_.all[k];
    if (row.kind == RowKind::lower_limit || row.kind == RowKind::upper_limit)
      loss += row.force * std::max(limit_depths_[k], 0.0);
    if (row.kind == RowKind::motor && row.compliance == 0 && std::abs(row.force) < row.high)
      loss += std::max(row.force * limit_depths_[k], 0.0);
    if (row.kind == RowKind::contact && row.force > 0)
      loss += row.force * std::max(std::min(row.goal, 0.0) + row.carried - row.rate(approach) - row.graze, 0.0);
  }
  return loss;
}

// Returns whether any contact is struck. The path to it is a parabola, so an elastic ball keeps its height.
bool RowSolver::aim_bounces(const Substep& s, const Vectors& incoming) {
  const glm::dvec3 fall = s.h * s.h * s.model.world.gravity;
  bool struck = false;
  for (std::size_t k = linear_; k < rows_.all.size(); ++k) {
    Row& row = rows_.all[k];
    const Row& solved = solved_[k];
    if (row.kind != RowKind::contact) continue;
    const double approach = row.carried - row.rate(incoming);
    // Twice what gravity adds in a step, so that what rests never hops.
    const bool hits = solved.force > 0 && approach > std::max(2 * glm::length(fall), 1e-3 * scale_.travel) + row.graze;
    double pull = 0;
    for (const auto& [node, gradient] : row.terms()) {
      if (node < s.particles.count && s.particles.position[node].w > 0 && !s.model.topology->is_rotation(node))
        pull -= glm::dot(gradient, fall);
    }
    const double speed = std::sqrt(std::max(approach * approach - pull * (2 * solved.goal + approach), 0.0));
    row.goal = !hits ? solved.goal : row.restitution > 0 ? row.restitution * speed + pull / 2 : 0;
    row.high = hits || (bore_load_[k] != 0 && row.restitution * approach <= 0) ? unbounded : 0;
    row.force = 0;
    struck = struck || hits;
  }
  return struck;
}

// Only the contacts that are closing are struck, and then those that this sets closing. So an impact travels along a
// row of touching balls.
bool RowSolver::bounce(const Substep& s, Objective& objective, Vectors& move) {
  constexpr int most_rounds = 50;
  const auto is_elastic = [&](const Row& row) {
    return row.restitution > 0 && row.force > 0 &&
           row.carried - row.rate(guess_) > 2 * s.h * s.h * glm::length(s.model.world.gravity) + row.graze;
  };
  if (std::ranges::none_of(rows_.all, is_elastic)) return false;
  solved_ = rows_.all;
  load_ = objective.load;
  move = guess_;
  other_forces_.resize(rows_.all.size());
  for (int round = 0; round < most_rounds && aim_bounces(s, move); ++round) {
    minimise(s, objective, move);
    // The contacts' impulses stay, and the next round adds to them. They are read from the motion, since what a solve
    // leaves in the forces would fling a light node.
    objective.evaluate(move, impulses_);
    for (const Row& row : std::span(rows_.all).first(linear_)) row.spread(-row.force, impulses_);
    for (std::size_t node = 0; node < move.size(); ++node) objective.load[node] += impulses_[node];
    for (std::size_t k = linear_; k < rows_.all.size(); ++k) other_forces_[k] += std::exchange(rows_.all[k].force, 0);
  }
  for (std::size_t k = 0; k < rows_.all.size(); ++k) other_forces_[k] += rows_.all[k].force - solved_[k].force;
  objective.load = load_;
  rows_.all = solved_;
  return true;
}

void RowSolver::set_displacement(const Substep& s, Objective& objective, const Vectors& move) {
  if (std::ranges::all_of(rows_.all, [](const Row& row) { return row.correction == 0; }))
    return write_displacement(s, move);
  solved_ = rows_.all;
  for (Row& row : rows_.all) {
    row.goal += row.correction;
    // Friction would take its bound from the push that parts them, so it stays as it was.
    if (row.kind != RowKind::friction) continue;
    row.load = {};
    row.group = 1;
    row.viscous = {};
    row.low = row.high = row.force;
  }
  minimise(s, objective, eased_ = move);
  write_displacement(s, eased_);
  rows_.all = solved_;
}

void RowSolver::meter(const Substep& s) {
  solved_ = rows_.all;
  for (std::size_t k = 0; k < other_forces_.size(); ++k) solved_[k].force += other_forces_[k];
  s.rows->meter_rows(s, std::span(solved_).first(curved_), std::span(solved_).subspan(linear_));
}

}  // namespace wobble
