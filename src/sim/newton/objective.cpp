#include "sim/newton/objective.h"

#include <atomic>
#include <numeric>

namespace wobble {
namespace {

bool is_barrier(const PreciseRun& run) { return run.sets[0].set->slot == MaterialSlot::barrier; }

}  // namespace

double dot_of(const Vectors& a, const Vectors& b) {
  glm::dvec3 sum(0);
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) sum += a[i] * b[i];
  return sum.x + sum.y + sum.z;
}

void Inertia::multiply(const Vectors& vector, Vectors& product) const {
  product.resize(masses.size());
  for (std::size_t i = 0; i < masses.size(); ++i) product[i] = masses[i] * vector[i];
  for (const auto& [node, tensor] : tensors) product[node] = tensor * vector[node];
}

double Inertia::norm(const Vectors& move) const {
  glm::dvec3 sum(0);
  for (std::size_t i = 0; i < move.size(); ++i) sum += masses[i] * move[i] * move[i];
  for (const auto& [node, tensor] : tensors) sum += move[node] * (tensor * move[node]);
  return sum.x + sum.y + sum.z;
}

void Objective::find_leaders(const Topology& topology) {
  const std::vector<ElementSet>& sets = topology.sets;
  leaders_.resize(sets.size());
  std::iota(leaders_.begin(), leaders_.end(), 0);
  order_ = leaders_;
  for (std::size_t set = 0; set < sets.size() && sets[set].slot != MaterialSlot::tie; ++set) {
    for (const ElementSet& other : sets_of(topology, sets[set].body)) {
      if (other.type.directors != sets[set].type.directors || other.type.bends != sets[set].type.bends ||
          other.particles != sets[set].particles ||
          !std::ranges::equal(other.batches, sets[set].batches, {}, &Batch::live, &Batch::live))
        continue;
      leaders_[set] = &other - sets.data();
      break;
    }
  }
  std::ranges::stable_sort(order_, {}, [&](std::size_t set) { return leaders_[set]; });
  start_strains_.resize(sets.size());
  expected_.resize(sets.size());
}

template <class Task>
double Objective::sum_over_runs(const Task& task) {
  double total = 0;
  for (const Schedule::Phase& phase : topology_->schedule.phases) {
    sums_.assign(phase.size(), 0);
    workers_->for_each(phase.size(), [&](std::size_t index) {
      for (const auto& [set, batches] : phase[index]) {
        if (led_[set].size() == 0) continue;
        PreciseRun run = run_of(led_[set]);
        run.batches = batches;
        sums_[index] += task(run);
      }
    });
    total = std::accumulate(sums_.begin(), sums_.end(), total);
  }
  return total;
}

void Objective::begin_step(const Model& model, const PlasticRest& plastic_rest, double end_time, double elastic,
                           double viscous, Workers& workers) {
  model_ = &model;
  workers_ = &workers;
  elastic_ = elastic;
  if (topology_ != model.topology) find_leaders(*(topology_ = model.topology));
  energies_.clear();
  groups_.clear();
  led_.assign(order_.size(), {});
  damped_ = false;
  for (const std::size_t index : order_) {
    const ElementRun run = plastic_rest.run_of(model, topology_->sets[index], end_time);
    const ElementSet& set = run.set;
    if (run.material.stiffness == 0 || set.batches.empty()) continue;
    const std::size_t lanes = set.batches.size() * batch_width;
    ElementEnergy energy{&set, run.rest(), run.drive, elastic * run.material.stiffness, viscous * run.material.damping};
    if (energy.damping > 0) {
      start_strains_[index].resize(set.type.strains * lanes);
      energy.start_strains = start_strains_[index].data();
      damped_ = true;
    }
    // Only an element that outweighs its masses in a step is thrown off by a small error of the iterate.
    if (has_tension(set.type.kind) && (energy.stiffness * set.unit_rate > viscous * viscous || set.unit_rate == 0)) {
      expected_[index].resize(lanes);
      energy.expected = expected_[index].data();
    }
    Range& group = led_[leaders_[index]];
    if (group.size() == 0) groups_.push_back(group = {energies_.size(), energies_.size()});
    energies_.push_back(energy);
    groups_.back().end = ++group.end;
  }
  start_elements_ = sum_over_runs(record_start);
}

void Objective::move_to(const Vectors& move) {
  place_.resize(start.size());
  for (std::size_t i = 0; i < start.size(); ++i) place_[i] = start[i] + move[i];
}

double Objective::evaluate(const Vectors& move, Vectors& gradient) {
  move_to(move);
  offset_.resize(move.size());
  for (std::size_t i = 0; i < move.size(); ++i) offset_[i] = move[i] - coast[i];
  inertia.multiply(offset_, gradient);
  glm::dvec3 energy(0);
  for (std::size_t i = 0; i < move.size(); ++i) {
    energy += (0.5 * gradient[i] - load[i]) * offset_[i];
    gradient[i] -= load[i];
  }
  std::atomic<bool> acts = false;
  elements_ = sum_over_runs([&](const PreciseRun& run) {
    const double own = add_gradient(run, gradient);
    if (own != 0 && is_barrier(run)) acts = true;
    return own;
  });
  barrier_acts_ = acts;
  return energy.x + energy.y + energy.z + elements_;
}

void Objective::multiply(const Vectors& vector, Vectors& product) {
  inertia.multiply(vector, product);
  sum_over_runs([&](const PreciseRun& run) {
    if (barrier_acts_ || !is_barrier(run)) add_product(run, vector, product);
    return 0;
  });
}

void Objective::expect(const Vectors& change) {
  sum_over_runs([&](const PreciseRun& run) {
    if (std::ranges::any_of(run.sets, &ElementEnergy::expected)) expect_move(run, change);
    return 0;
  });
}

void Objective::damper_gradient(const Vectors& move, Vectors& gradient) {
  gradient.assign(start.size(), glm::dvec3(0));
  if (!damped_) return;
  move_to(move);
  for (ElementEnergy& energy : energies_) energy.stiffness = 0;
  sum_over_runs([&](const PreciseRun& run) {
    return std::ranges::any_of(run.sets, &ElementEnergy::start_strains) ? add_gradient(run, gradient) : 0;
  });
  for (ElementEnergy& energy : energies_) energy.stiffness = elastic_ * model_->material_of(*energy.set).stiffness;
}

}  // namespace wobble
