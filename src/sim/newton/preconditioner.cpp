#include "sim/newton/preconditioner.h"
#include "sim/core/trace.h"

#include <glm/matrix.hpp>
#include <numeric>

namespace wobble {
namespace {

// What an iteration of a linear solve costs for each block, in the time of a factor's multiplication.
constexpr double block_work = 10;
// A solve that takes more wants every body whole.
constexpr int most_clustered_iterations = 150;

// A group's Jacobian by the slots. Its rows are the columns of each matrix.
class CoarseJacobian {
 public:
  explicit CoarseJacobian(const CoarseSpace& space) : space_(space) {}

  void add(Index node, const glm::dmat3& gradients) {
    const auto [slot, in_cluster] = space_.member(node);
    if (slot != no_index) add_slot(slot, gradients);
    if (in_cluster) add_slot(slot + 1, cross_matrix(space_.arm(node)) * gradients);
  }

  // Adds J H Jᵀ. Returns whether the pattern has room for it.
  bool add_to(SparseCholesky& matrix, const glm::dmat3& hessian) const {
    bool fits = true;
    for (std::size_t a = 0; a < count_; ++a) {
      const glm::dmat3 left = blocks_[a] * hessian;
      for (std::size_t b = 0; b <= a; ++b)
        fits =
            matrix.add_twice({slots_[a], slots_[b]}, (a == b ? 0.5 : 1.0) * left * glm::transpose(blocks_[b])) && fits;
    }
    return fits;
  }

 private:
  void add_slot(Index slot, const glm::dmat3& block) {
    const auto place =
        static_cast<std::size_t>(std::find(slots_.begin(), slots_.begin() + count_, slot) - slots_.begin());
    blocks_[place] = place < count_ ? blocks_[place] + block : block;
    slots_[place] = slot;
    count_ = std::max(count_, place + 1);
  }

  const CoarseSpace& space_;
  std::array<Index, 2 * Row::most_terms> slots_;
  std::array<glm::dmat3, 2 * Row::most_terms> blocks_;
  std::size_t count_ = 0;
};

// Calls visit(node, the gradients of the group's rows as columns).
template <class Visit>
void for_each_group_term(const Rows& rows, const Penalties::Group& group, const Visit& visit) {
  for (std::size_t term = 0; term < rows.all[group.first].term_count; ++term) {
    glm::dmat3 gradients(0);
    for (Index k = 0; k < group.size; ++k)
      gradients[static_cast<int>(k)] = rows.all[group.first + k].terms()[term].gradient;
    visit(rows.all[group.first].terms()[term].node, gradients);
  }
}

bool have_same_nodes(const Row& a, const Row& b) {
  return std::ranges::equal(a.terms(), b.terms(), {}, &Row::Term::node, &Row::Term::node);
}

// Takes the first group. Rows that have the same nodes cost no more to add together, so those that follow join it.
Penalties::Group take_three_rows(const Rows& rows, std::span<const Penalties::Group>& groups) {
  Penalties::Group joined = groups[0];
  for (groups = groups.subspan(1); !groups.empty(); groups = groups.subspan(1)) {
    const Penalties::Group& next = groups[0];
    if (joined.size + next.size > 3 || next.first != joined.first + joined.size ||
        !have_same_nodes(rows.all[joined.first], rows.all[next.first]))
      break;
    const auto offset = static_cast<int>(joined.size);
    for (int j = 0; j < 3; ++j) {
      for (int i = 0; i < 3; ++i) {
        if (std::max(i, j) >= offset)
          joined.hessian[j][i] = std::min(i, j) >= offset ? next.hessian[j - offset][i - offset] : 0;
      }
    }
    joined.size += next.size;
  }
  return joined;
}

void add_slot_pairs(const CoarseSpace& space, Index first, Index second, std::vector<BlockPlace>& pairs) {
  const auto [a, a_turns] = space.member(first);
  const auto [b, b_turns] = space.member(second);
  if (a == no_index || b == no_index) return;
  for (Index i = a; i <= a + (a_turns ? 1 : 0); ++i) {
    for (Index j = b; j <= b + (b_turns ? 1 : 0); ++j) {
      if (i != j) pairs.push_back({std::min(i, j), std::max(i, j)});
    }
  }
}

void sort_uniquely(std::vector<BlockPlace>& pairs) {
  std::ranges::sort(pairs);
  pairs.erase(std::ranges::unique(pairs).begin(), pairs.end());
}

}  // namespace

void Preconditioner::begin_frame() {
  assembled_ = listed_ = insists_ = false;
  row_pairs_.clear();
}

void Preconditioner::assemble(const Objective& objective, const Rows& rows) {
  const bool new_pattern = matrix_.assemble(objective);
  if (space_.choose(objective, matrix_, rows, insists_) || new_pattern) {
    element_pairs_.clear();
    for (Index node = 0; node < matrix_.size(); ++node) {
      Index last = no_index;
      for (std::size_t k = matrix_.row(node).begin; k < matrix_.row(node).end; ++k) {
        const Index slot = space_.member(matrix_.columns[k]).slot;
        if (std::exchange(last, slot) != slot) add_slot_pairs(space_, node, matrix_.columns[k], element_pairs_);
      }
    }
    sort_uniquely(element_pairs_);
    row_pairs_.clear();
    analysed_ = listed_ = false;
  }
  assembled_weight_ = objective.elastic_weight();
  assembled_ = true;
  summed_ = factorised_ = false;
  solves_ = wasted_ = 0;
}

void Preconditioner::find_diagonal(const Objective& objective) {
  const Inertia& inertia = objective.inertia;
  scale_ = objective.elastic_weight() / assembled_weight_;
  diagonal_.resize(inertia.masses.size());
  stiffnesses_.resize(diagonal_.size());
  smoothed_.clear();
  for (Index node = 0; node < diagonal_.size(); ++node) {
    diagonal_[node] = glm::dmat3(inertia.masses[node]) + scale_ * matrix_.diagonal(node);
    stiffnesses_[node] = trace_of(diagonal_[node]) / 3;
    if (inertia.free[node] != 0 && !is_whole(node)) smoothed_.push_back(node);
  }
  for (const auto& [node, tensor] : inertia.tensors) stiffnesses_[node] = trace_of(tensor) / 3;
}

// A stale matrix resists a free turn by θ as if that were a strain of θ, which soon outweighs the inertia.
void Preconditioner::begin_solve(const Objective& objective, const Rows& rows) {
  if (!assembled_ ||
      matrix_.turn_since(objective.place()) > std::clamp(2 / std::sqrt(space_.stiffness_ratio()), 0.005, 0.3))
    assemble(objective, rows);
  find_diagonal(objective);
  const double inertia = std::accumulate(objective.inertia.masses.begin(), objective.inertia.masses.end(), 0.0);
  factorised_ = factorised_ && (objective.inertia.tensors.empty() || factor_cost() > 3) &&
                factorised_weight_ == objective.elastic_weight() &&
                std::abs(inertia - factorised_inertia_) <= 0.1 * inertia;
  if (factorised_) return;
  factorised_weight_ = objective.elastic_weight();
  factorised_inertia_ = inertia;
}

void Preconditioner::choose_pattern(const Rows& rows) {
  const Row* last = nullptr;
  for (const Row& row : rows.all) {
    if (last != nullptr && have_same_nodes(*last, row)) continue;
    last = &row;
    for (std::size_t a = 1; a < row.term_count; ++a) {
      for (std::size_t b = 0; b < a; ++b) add_slot_pairs(space_, row.terms()[a].node, row.terms()[b].node, row_pairs_);
    }
  }
  sort_uniquely(row_pairs_);
  std::erase_if(row_pairs_, [&](const BlockPlace& pair) { return std::ranges::binary_search(element_pairs_, pair); });
  listed_ = true;
  if (analysed_ && row_pairs_ == analysed_row_pairs_) return;
  analysed_row_pairs_ = row_pairs_;
  all_pairs_ = element_pairs_;
  all_pairs_.insert(all_pairs_.end(), row_pairs_.begin(), row_pairs_.end());
  cholesky_.set_pattern(space_.slots(), all_pairs_);
  analysed_ = true;
  summed_ = false;
}

// A node in a cluster moves by shift + turn × arm. Neighbours in one cluster are summed before its arm is applied.
void Preconditioner::add_elements() {
  std::ranges::fill(cholesky_.entries(), 0);
  for (Index node = 0; node < matrix_.size(); ++node) {
    const auto [slot, in_cluster] = space_.member(node);
    const Range row = matrix_.row(node);
    for (std::size_t k = row.begin; slot != no_index && k < row.end;) {
      const CoarseSpace::Member other = space_.member(matrix_.columns[k]);
      std::array sums{glm::dmat3(0), glm::dmat3(0)};
      for (; k < row.end && space_.member(matrix_.columns[k]) == other; ++k) {
        const glm::dmat3 block = k + 1 < row.end ? matrix_.blocks[k] : 0.5 * matrix_.blocks[k];
        sums[0] += block;
        if (!other.in_cluster) continue;
        const glm::dvec3& r = space_.arm(matrix_.columns[k]);
        sums[1] += glm::dmat3(r.y * block[2] - r.z * block[1], r.z * block[0] - r.x * block[2],
                              r.x * block[1] - r.y * block[0]);
      }
      for (Index part = 0; other.slot != no_index && part < (other.in_cluster ? 2U : 1U); ++part) {
        cholesky_.add_twice({slot, other.slot + part}, sums[part]);
        if (in_cluster) cholesky_.add_twice({slot + 1, other.slot + part}, cross_matrix(space_.arm(node)) * sums[part]);
      }
    }
  }
  element_entries_.assign(cholesky_.entries().begin(), cholesky_.entries().end());
  summed_ = true;
}

bool Preconditioner::add_inertia_and_rows(const Objective& objective, const Rows& rows, const Penalties& penalties) {
  std::ranges::transform(element_entries_, cholesky_.entries().begin(), [&](double entry) { return scale_ * entry; });
  inertias_.assign(space_.slots(), glm::dmat3(0));
  for (Index node = 0; node < matrix_.size(); ++node) {
    const auto [slot, in_cluster] = space_.member(node);
    const double mass = objective.inertia.masses[node];
    if (slot != no_index) inertias_[slot] += glm::dmat3(mass);
    if (!in_cluster) continue;
    // A little more than the true inertia, which would be nothing about a line of nodes.
    const glm::dvec3& arm = space_.arm(node);
    inertias_[slot + 1] += mass * (glm::dmat3(1.001 * glm::dot(arm, arm) + 1e-20) - glm::outerProduct(arm, arm));
  }
  for (const auto& [node, tensor] : objective.inertia.tensors) inertias_[space_.member(node).slot] += tensor;
  bool fits = true;
  for (const auto& [nodes, stiffness] : rows.stiffnesses) {
    if (nodes[1] == no_index && is_whole(nodes[0])) {
      inertias_[space_.member(nodes[0]).slot] += stiffness;
      continue;
    }
    CoarseJacobian jacobian(space_);
    jacobian.add(nodes[0], glm::dmat3(1));
    jacobian.add(nodes[1], glm::dmat3(-1));
    fits = jacobian.add_to(cholesky_, stiffness) && fits;
  }
  for (Index slot = 0; slot < inertias_.size(); ++slot) cholesky_.add_twice({slot, slot}, 0.5 * inertias_[slot]);
  for (std::span groups = penalties.groups(); !groups.empty();) {
    const Penalties::Group group = take_three_rows(rows, groups);
    if (trace_of(group.hessian) == 0) continue;
    CoarseJacobian jacobian(space_);
    for_each_group_term(rows, group, [&](Index node, const glm::dmat3& gradients) { jacobian.add(node, gradients); });
    fits = jacobian.add_to(cholesky_, group.hessian) && fits;
  }
  return fits;
}

void Preconditioner::factorise(const Objective& objective, const Rows& rows, const Penalties& penalties) {
  do {
    if (!std::exchange(listed_, false)) choose_pattern(rows);
    listed_ = false;
    if (!summed_) add_elements();
  } while (!add_inertia_and_rows(objective, rows, penalties));
  cholesky_.factorise();
  listed_ = factorised_ = true;
}

void Preconditioner::invert_diagonal(const Rows& rows, const Penalties& penalties) {
  if (smoothed_.empty()) return;
  inverses_ = diagonal_;
  for (const auto& [nodes, stiffness] : rows.stiffnesses) {
    for (const Index node : std::span(nodes).first(nodes[1] == no_index ? 1 : 2)) inverses_[node] += stiffness;
  }
  for (const Penalties::Group& group : penalties.groups()) {
    if (trace_of(group.hessian) == 0) continue;
    for_each_group_term(rows, group, [&](Index node, const glm::dmat3& gradients) {
      inverses_[node] += gradients * group.hessian * glm::transpose(gradients);
    });
  }
  for (const Index node : smoothed_) inverses_[node] = glm::inverse(inverses_[node]);
}

int Preconditioner::count_changes(const Rows& rows, const Penalties& penalties) {
  holding_.assign(matrix_.size(), 0);
  held_.resize(holding_.size());
  for (const Penalties::Group& group : penalties.groups()) {
    for (const Row::Term& term : rows.all[group.first].terms()) {
      if (space_.member(term.node).slot != no_index) holding_[term.node] += trace_of(group.hessian);
    }
  }
  int changes = 0;
  for (std::size_t node = 0; node < held_.size(); ++node)
    changes += std::max(held_[node], holding_[node]) > 1.4 * std::min(held_[node], holding_[node]) ? 1 : 0;
  return changes;
}

double Preconditioner::factor_cost() const {
  return cholesky_.factor_work() /
         (cholesky_.solve_work() + block_work * static_cast<double>(matrix_.blocks.size()) + 1);
}

// Each node that a stale factor holds wrongly costs about one more iteration.
void Preconditioner::update(const Objective& objective, const Rows& rows, const Penalties& penalties) {
  if (!assembled_) begin_solve(objective, rows);
  invert_diagonal(rows, penalties);
  ++solves_;
  if (space_.slots() == 0) return;
  const int changes = count_changes(rows, penalties);
  // A joint is so stiff that a factor is useless once it has turned at all.
  const bool rows_turn = !penalties.groups().empty() && rows.all[0].kind == RowKind::equality;
  if (factorised_ && !rows_turn && 2 * changes <= factor_cost()) return;
  held_ = holding_;
  factorise(objective, rows, penalties);
  wasted_ = 0;
}

// As in renting skis: once the iterations that staleness has cost would have paid for a new one, it is made.
bool Preconditioner::has_worn_out(int iteration) {
  if (iteration > most_clustered_iterations && space_.can_grow()) {
    insists_ = true;
    assembled_ = false;
    return true;
  }
  if (!is_direct() || iteration == 1 || solves_ == 1 || ++wasted_ < factor_cost() + 2) return false;
  // If the rows are as they were, it is the elements that have changed.
  assembled_ = held_ != holding_;
  factorised_ = false;
  return true;
}

void Preconditioner::apply(const Vectors& residual, Vectors& result) {
  result.assign(residual.size(), glm::dvec3(0));
  for (const Index node : smoothed_) result[node] = inverses_[node] * residual[node];
  if (space_.slots() == 0) return;
  space_.restrict(residual, coarse_);
  cholesky_.solve(coarse_);
  space_.add_prolonged(coarse_, result);
}

}  // namespace wobble
