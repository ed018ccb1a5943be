#include "sim/integrators/compliant_solver.h"

#include <cmath>

namespace wobble {
namespace {

// The frame's last multipliers stay whole, to be measured and saved.
bool carries_after(const Substep& s, int iteration) {
  return iteration == s.model.solver.iterations && !s.ends_frame();
}

// Calls task(bundle, thread) for the chains of a set, as they are `elapsed` seconds into the substep.
template <class Task>
void for_each_bundle(const Substep& s, std::size_t set, float elapsed, const Task& task) {
  const Topology& topology = *s.model.topology;
  const ChainSet& chains = topology.chains[set - topology.sets.size()];
  // Where particles are numbered at random, two cores would fight over every cache line.
  const Batch& sample = chains.links.batches.front();
  const bool in_order = sample.contiguous || std::abs(static_cast<int>(sample.first[1] - sample.first[0])) == 1;
  Workers& workers =
      in_order && topology.schedule.chunk_count(chains.links.count) > 1 ? s.workers : Workers::one_thread();
  workers.for_each_with_thread(chains.bundles.size(), [&](std::size_t bundle, std::size_t thread) {
    task(s.model.run_of(chains.links, chains.bundles[bundle], s.time + elapsed), thread);
  });
}

}  // namespace

const ElementSet& CompliantSolver::set_at(const Substep& s, std::size_t index) {
  const Topology& topology = *s.model.topology;
  return index < topology.sets.size() ? topology.sets[index] : topology.chains[index - topology.sets.size()].links;
}

void CompliantSolver::prepare(const Substep& s, const Scheme& scheme) {
  scheme_ = scheme;
  multipliers_.resize(s.model.topology->sets.size() + s.model.topology->chains.size());
  forces_.resize(multipliers_.size());
  for (std::size_t index = 0; index < multipliers_.size(); ++index) {
    const ElementSet& set = set_at(s, index);
    const bool solved = !set.in_chains && s.model.material_of(set).stiffness > 0;
    multipliers_[index].assign(solved ? set.batches.size() * batch_width : 0, 0);
    forces_[index].resize(
        set.type.is_norm || scheme.second_order ? 3 * (set.type.corners - 1) * multipliers_[index].size() : 0);
  }
}

void CompliantSolver::list_multipliers(const Substep& s, WarmStart& warm_start) {
  for (std::size_t index = 0; index < multipliers_.size(); ++index) {
    const ElementSet& set = set_at(s, index);
    if (set.slot != MaterialSlot::barrier) warm_start.add(set.body, multipliers_[index], scheme_.h * scheme_.h);
  }
}

void CompliantSolver::change_scheme(const Substep& s, const Scheme& scheme) {
  scheme_ = scheme;
  for (auto* lists : {&multipliers_, &forces_}) {
    for (Aligned<float>& list : *lists) s.clear(list);
  }
  if (!carried_.empty()) s.clear({&carried_[0].x, 4 * carried_.size()});
}

// One pass is unstable if a set that is too stiff for the step comes before one with more damping, since the later
// damper turns the earlier correction aside. The later one then goes first. A round takes its sets in their usual
// order.
void CompliantSolver::choose_order(const Substep& s) {
  const auto damping_time = [&](std::size_t set) {
    const Material& material = s.model.material_of(set_at(s, set));
    return material.damping / material.stiffness;
  };
  order_.clear();
  for (std::size_t set = 0; set < multipliers_.size(); ++set) {
    const MaterialSlot slot = set_at(s, set).slot;
    if (!multipliers_[set].empty() && slot != MaterialSlot::barrier && slot != MaterialSlot::tie) order_.push_back(set);
  }
  std::ranges::sort(order_, {},
                    [&](std::size_t set) { return std::tuple(set_at(s, set).body, -damping_time(set), set); });
  rounds_.assign(multipliers_.size(), 0);
  for (std::size_t k = 0, first = 0; k < order_.size(); ++k) {
    const std::size_t own = order_[k];
    const ElementSet& set = set_at(s, own);
    if (set.body != set_at(s, order_[first]).body) first = k;
    if (s.model.material_of(set).stiffness * step() * step() * set.unit_rate < 1) continue;
    for (const std::size_t before : std::span(order_).subspan(first, k - first))
      rounds_[own] = std::max(rounds_[own], rounds_[before] + (own < before ? 1 : 0));
  }
}

void CompliantSolver::resume(const Substep& s) {
  choose_order(s);
  carried_.assign(s.model.topology->start.position.size(), glm::vec4(0));
  const std::vector<ElementSet>& sets = s.model.topology->sets;
  const auto carry = [&](const ElementRun& run, std::size_t set) {
    if (multipliers_[set].empty()) return;
    if (const CompliantPass pass = pass_of(s, run, set, true); pass.carried != nullptr)
      return carry_multipliers(run, s.particles.position, pass);
    std::fill_n(&multipliers_[set][run.batches.begin * batch_width], run.batches.size() * batch_width, 0);
  };
  s.for_each_run(0, [&](const ElementRun& run) { carry(run, &run.set - sets.data()); });
  for (std::size_t set = sets.size(); set < multipliers_.size(); ++set)
    for_each_bundle(s, set, 0, [&](const ElementRun& run, std::size_t /*thread*/) { carry(run, set); });
}

CompliantPass CompliantSolver::pass_of(const Substep& s, const ElementRun& run, std::size_t set, bool carries) {
  const float h = scheme_.h;
  const Material& material = run.material;
  CompliantPass pass{material.stiffness * h * h, material.damping * h, multipliers_[set].data(),
                     scheme_.drift != nullptr ? scheme_.drift->data() : nullptr};
  // A force that trails by t acts like a damper of -k t. The true damper makes up for c / k, and implicit Euler for h.
  pass.longest_lag = tuning::spent_damping * (pass.damping / pass.stiffness + (scheme_.second_order ? 0.0F : 1.0F));
  const bool warm = pass.longest_lag > 0 && run.set.slot != MaterialSlot::barrier;
  if (warm && carries) pass.carried = carried_.data();
  pass.realigns = warm && (run.set.type.is_norm || scheme_.second_order);
  if (pass.realigns || (run.set.type.is_norm && s.ends_frame())) pass.forces = forces_[set].data();
  pass.of_chains = set >= s.model.topology->sets.size();
  if (!warm && !s.ends_frame() && s.model.solver.iterations == 1) pass.multipliers = nullptr;
  return pass;
}

void CompliantSolver::solve(const Substep& s) {
  if (multipliers_.empty()) return;
  if (s.ends_frame()) s.assign(correction_, s.displacement);
  add_carried(s);
  const int iterations = s.model.solver.iterations;
  for (std::size_t set = 0; iterations > 1 && set < multipliers_.size(); ++set) {
    if (!multipliers_[set].empty() &&
        pass_of(s, s.plastic_rest.run_of(s.model, set_at(s, set), s.time), set, true).carried == nullptr)
      s.clear(multipliers_[set]);
  }
  for (int iteration = 1; iteration <= iterations; ++iteration) {
    for (int round = 0, last = std::ranges::max(rounds_); round <= last; ++round) project_round(s, round, iteration);
  }
  if (!s.ends_frame()) return;
  s.assign(correction_, s.displacement - correction_);
  s.read_back(correction_);
  for (auto* lists : {&multipliers_, &forces_}) {
    for (Aligned<float>& list : *lists) s.read_back(list);
  }
}

void CompliantSolver::add_carried(const Substep& s) {
  if (s.device != nullptr) return s.device->pour(carried_);
  s.for_each_chunk([&](Range range) {
    range.end = std::min(range.end, carried_.size());
    pour_into(range, carried_, s.displacement);
  });
}

void CompliantSolver::project_round(const Substep& s, int round, int iteration) {
  const std::vector<ElementSet>& sets = s.model.topology->sets;
  s.for_each_run(s.h, [&](const ElementRun& run) {
    const std::size_t set = &run.set - sets.data();
    if (!run.set.in_chains && rounds_[set] == round) s.project(run, pass_of(s, run, set, carries_after(s, iteration)));
  });
  for (std::size_t set = sets.size(); set < multipliers_.size(); ++set) {
    if (rounds_[set] == round) solve_chains(s, set, iteration);
  }
}

// One pass moves a load by one link, so a hanging cloth would need substeps in proportion to its resolution. Solving
// each chain whole carries it to the pins at once.
void CompliantSolver::solve_chains(const Substep& s, std::size_t set, int iteration) {
  if (multipliers_[set].empty()) return;
  CompliantPass pass = pass_of(s, s.model.run_of(set_at(s, set), s.time + s.h), set, carries_after(s, iteration));
  pass.first = iteration == 1;
  if (s.meter != nullptr) pass.applied = s.meter->multipliers_of(set_at(s, set));
  const Topology& topology = *s.model.topology;
  if (s.device != nullptr) return s.device->project_chains(topology.chains[set - topology.sets.size()], pass);
  scratch_.resize(std::max(scratch_.size(), s.workers.threads()));
  for_each_bundle(s, set, s.h, [&](const ElementRun& run, std::size_t thread) {
    project_chains(run, s.particles.position, pass, scratch_[thread], s.displacement);
  });
}

// By virtual work, Σ force × error over the load is how far the errors move the load.
StepError CompliantSolver::measure_error(const Substep& s) {
  const std::vector<BodyShape>& bodies = s.model.topology->bodies;
  ResidualScales scales{scheme_.h * static_cast<float>(s.model.solver.frame_rate)};
  residuals_.assign(2 * bodies.size(), {});
  for (std::size_t set = 0; set < multipliers_.size(); ++set) {
    const ElementRun run = s.plastic_rest.run_of(s.model, set_at(s, set), s.time + s.h);
    scales.least_edge = bodies[run.set.body].typical_edge;
    if (multipliers_[set].empty() || run.set.slot == MaterialSlot::barrier) continue;
    std::array<ResidualSum, 4> sums{};
    const std::span parts =
        std::span(sums).first(std::min(sums.size(), s.model.topology->schedule.chunk_count(run.set.count)));
    s.workers.for_each(parts.size(), [&](std::size_t part) {
      ElementRun own = run;
      own.batches = {run.batches.end * part / parts.size(), run.batches.end * (part + 1) / parts.size()};
      add_residuals(own, s.particles.position, s.displacement, pass_of(s, run, set, false), scales, parts[part]);
    });
    ResidualSum& sum = residuals_[2 * run.set.body + (run.set.slot == MaterialSlot::twist ? 1 : 0)];
    for (const ResidualSum& part : parts)
      sum = {sum.work + part.work, sum.stored + part.stored, std::max(sum.worst, part.worst)};
  }
  StepError worst{.substeps = 0};
  // A rod's twist is judged apart, or its weight would hide any error in it.
  for (std::size_t part = 0; part < residuals_.size(); ++part) {
    const ResidualSum& sum = residuals_[part];
    const std::size_t body = part / 2;
    const bool twist = part % 2 == 1;
    if (!(sum.work > 0)) continue;
    // A correction that is far less than a fall is lost in rounding.
    double load = twist ? 0 : 1e-6 * bodies[body].mass * tuning::least_weight * s.h * s.h;
    const Range rows = twist ? bodies[body].rotations() : bodies[body].particles;
    for (std::size_t i = rows.begin; i < rows.end; ++i) load += s.particles.mass[i] * glm::length(correction_[i]);
    const double tolerated =
        tuning::tolerated_error * sum.stored + tuning::tolerated_shift * (twist ? 1 : bodies[body].size) * load;
    const double needed = s.substeps_for(std::max<double>(sum.work / tolerated, sum.worst / tuning::tolerated_error));
    if (needed > worst.substeps) worst = {.substeps = needed, .body = body};
  }
  return worst;
}

}  // namespace wobble
