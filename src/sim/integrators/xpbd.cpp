// Extended position-based dynamics (Macklin et al. 2016), by default in small steps of one iteration (2019).
#include <cmath>

#include "sim/integrators/integrator.h"
#include "sim/integrators/substep.h"
#include "sim/kernels/projection.h"

namespace wobble {
namespace {

class Xpbd final : public Integrator {
  void step(Substep& s) override {
    const Topology& topology = *s.model.topology;
    const std::size_t sets = topology.sets.size();
    multipliers_.resize(s.model.solver.iterations > 1 ? sets + topology.chains.size() : 0);
    for (std::size_t set = 0; set < multipliers_.size(); ++set) {
      multipliers_[set].assign(
          (set < sets ? topology.sets[set] : topology.chains[set - sets].links).batches.size() * batch_width, 0);
    }

    s.predict();
    for (int iteration = 0; iteration < s.model.solver.iterations; ++iteration) {
      s.for_each_run(s.h, [&](const ElementRun& run) {
        if (!run.set.in_chains)
          project_compliant(run, s.particles.position, pass_of(s, run, &run.set - topology.sets.data()),
                            s.displacement);
      });
      for (std::size_t set = 0; set < topology.chains.size(); ++set) solve_chains(s, topology.chains[set], sets + set);
    }
    s.derive_velocity();
  }

  CompliantPass pass_of(const Substep& s, const ElementRun& run, std::size_t set) {
    return {run.material.stiffness * s.h * s.h, run.material.damping * s.h,
            multipliers_.empty() ? nullptr : multipliers_[set].data()};
  }

  // One pass moves a load by one link, so a hanging cloth would need substeps in proportion to its resolution.
  // Solving each chain whole carries it to the pins at once.
  void solve_chains(const Substep& s, const ChainSet& chains, std::size_t set) {
    if (s.model.material_of(chains.links).stiffness == 0) return;
    // Where particles are numbered at random, two cores would fight over every cache line.
    const Batch& sample = chains.links.batches.front();
    const bool in_order = sample.contiguous || std::abs(static_cast<int>(sample.first[1] - sample.first[0])) == 1;
    const auto solve = [&](std::size_t bundle, std::size_t thread) {
      const ElementRun run = s.model.run_of(chains.links, chains.bundles[bundle], s.time + s.h);
      project_chains(run, s.particles.position, pass_of(s, run, set), scratch_[thread], s.displacement);
    };
    scratch_.resize(s.workers.threads());
    if (in_order && s.model.topology->schedule.chunk_count(chains.links.count) > 1)
      return s.workers.for_each_with_thread(chains.bundles.size(), solve);
    for (std::size_t bundle = 0; bundle < chains.bundles.size(); ++bundle) solve(bundle, 0);
  }

  std::vector<Aligned<float>> multipliers_;
  std::vector<Aligned<float>> scratch_;  // by thread
};

}  // namespace

IntegratorType xpbd() {
  return {.name = "xpbd",
          .summary = "Order 1, one pass an iteration. Always stable, true stiffness, the fastest.",
          .create = create<Xpbd>,
          .iterations = 1,
          .solves_chains = true,
          .step_factor = [](const Solver& solver) { return std::sqrt(solver.iterations); }};
}

}  // namespace wobble
