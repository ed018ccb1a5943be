#include "sim/integrators/strength_projection.h"

#include <cmath>

#include "sim/integrators/substep.h"

namespace wobble {

void StrengthProjection::step(Substep& s) {
  const Solver& solver = s.model.solver;
  const bool jacobi = solver.order == UpdateOrder::jacobi;
  if (jacobi) count_elements(s);

  s.predict();
  // Neither method has dampers of its own. Each is taken implicitly, which is stable at any step.
  s.for_each_run(s.h, [&](const ElementRun& run) {
    if (run.material.damping > 0) s.project(run, CompliantPass{0, run.material.damping * s.h});
  });
  const StrengthPass pass{rule_, s.h, solver.iterations, jacobi ? gathered_.data() : nullptr};
  for (int iteration = 0; iteration < solver.iterations; ++iteration) {
    s.for_each_run(s.h, [&](const ElementRun& run) { s.project(run, pass); });
    if (jacobi) apply_gathered(s);
  }
  s.derive_velocity();
}

double StrengthProjection::step_factor(const Solver& solver) {
  // In Jacobi order a particle shares its mass among its elements, of which a grid has eight.
  return std::sqrt(solver.iterations / (tuning::iterations_per_pass * (solver.order == UpdateOrder::jacobi ? 8 : 1)));
}

void StrengthProjection::count_elements(const Substep& s) {
  const std::vector<ElementSet>& sets = s.model.topology->sets;
  bool current = counted_ == s.model.topology;
  counted_ = s.model.topology;
  counted_sets_.resize(sets.size());
  for (std::size_t set = 0; set < sets.size(); ++set) {
    const bool active = s.model.material_of(sets[set]).stiffness > 0;
    current = current && counted_sets_[set] == active;
    counted_sets_[set] = active;
  }
  gathered_.resize(s.zero.size(), glm::vec4(0));
  if (current) return;

  gathered_ = s.zero;
  for (std::size_t set = 0; set < sets.size(); ++set) {
    if (!counted_sets_[set]) continue;
    for (const Element& element : sets[set].elements()) {
      for (const Index particle : std::span(element.particles).first(sets[set].type.corners))
        gathered_[particle].w += 1;
    }
  }
}

void StrengthProjection::apply_gathered(const Substep& s) {
  if (s.device != nullptr) return s.device->pour(gathered_);
  s.for_each_chunk([&](Range range) {
    for (std::size_t i = range.begin; i < range.end; ++i) {
      s.displacement[i] += entry(xyz(gathered_[i]));
      gathered_[i] = {0, 0, 0, gathered_[i].w};
    }
  });
}

}  // namespace wobble
