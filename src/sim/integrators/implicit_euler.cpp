// The linearised implicit step of Baraff and Witkin 1998: (M - h df/dv - h² df/dx) dv = h (f + h df/dx v).
//
// The outer acceleration goes into v first, so the solver is left only with what the elements change, and a free fall
// is exact however early it stops.
#include <cmath>
#include <utility>

#include "sim/integrators/integrator.h"
#include "sim/integrators/substep.h"
#include "sim/kernels/sparse_hessian.h"

namespace wobble {
namespace {

// A short solve is quicker without a matrix, so one is assembled only once the solve has shown itself long.
constexpr int iterations_before_assembly = 8;
// Where the elements outweigh a mass by more than this, a matrix of floats would round the mass away.
constexpr float stiffest_assembled = 1e6F;

class ImplicitEuler final : public Integrator {
  void step(Substep& s) override {
    Field& v = s.next_velocity;
    s.outer_acceleration(v);
    s.assign(v, s.velocity + s.h * v);

    s.assign(residual_, {});
    s.for_each_run(s.h, [&](const ElementRun& run) {
      const float slope = -s.h * run.material.stiffness;
      add_forces(run, {s.particles.position.data(), s.zero.data()}, v, 1, residual_);
      add_hessian_product(run, s.particles.position, {slope, slope}, v, residual_);
    });
    if (s.grab) residual_[s.grab->particle] += entry(s.grab->pull - s.grab->drag * xyz(v[s.grab->particle]));
    s.assign(residual_, s.h * residual_);

    precondition(s);
    solve(s, v);
    s.assign(s.displacement, s.h * v);
    s.grab.reset();
  }

  static HessianWeights weights(const Material& material, float h) {
    return {h * (material.damping + h * material.stiffness), h * h * material.stiffness};
  }

  // The inverse of each particle's diagonal block. It is zero at a pin, which filters the pins out of the search.
  void precondition(const Substep& s) {
    blocks_.clear(s.zero.size());
    s.for_each_run(s.h, [&](const ElementRun& run) {
      add_hessian_blocks(run, {s.particles.position.data(), s.zero.data()}, weights(run.material, s.h), blocks_);
    });
    // Springs are as quick as the matrix.
    worth_assembling_ =
        std::ranges::any_of(s.model.topology->sets, [](const ElementSet& set) { return set.type.corners > 2; }) &&
        largest_block_rate({0, s.particles.count}, s.particles, blocks_) < stiffest_assembled;
    if (s.grab) blocks_.diagonal[s.grab->particle] += entry(glm::vec3(s.h * s.grab->drag));
    s.for_each_chunk([&](Range range) { invert_blocks(range, s.particles, blocks_); });
  }

  void assemble(const Substep& s) {
    const std::vector<ElementSet>& sets = s.model.topology->sets;
    if (coupled_ != s.model.topology) {
      coupled_ = s.model.topology;
      matrix_.couplings = find_couplings(sets, coupled_->start.count);
    }
    matrix_.clear();
    s.for_each_run(s.h, [&](const ElementRun& run) {
      matrix_.add(run, &run.set - sets.data(), s.particles.position, weights(run.material, s.h));
    });
    s.for_each_chunk([&](Range range) { matrix_.finish(range); });
  }

  void multiply(const Substep& s, bool assembled, const Field& vector, Field& product) const {
    s.for_each_chunk([&](Range range) {
      multiply_by_mass(range, s.particles, vector, product);
      if (assembled) matrix_.add_product(range, vector, product);
    });
    if (!assembled) {
      s.for_each_run(s.h, [&](const ElementRun& run) {
        add_hessian_product(run, s.particles.position, weights(run.material, s.h), vector, product);
      });
    }
    if (s.grab) product[s.grab->particle] += s.h * s.grab->drag * vector[s.grab->particle];
  }

  // Preconditioned conjugate gradients, adding dv to v as it is found.
  void solve(Substep& s, Field& v) {
    const Solver& solver = s.model.solver;
    product_.resize(s.zero.size());
    const auto measure_residual = [&] {
      s.for_each_chunk([&](Range range) { multiply_by_blocks(range, blocks_, residual_, product_); });
      return s.dot(residual_, product_);
    };
    const double first = measure_residual();
    double error = first;
    s.assign(search_, product_);
    int iteration = 0;
    for (; iteration < solver.iterations && error > solver.tolerance * solver.tolerance * first; ++iteration) {
      if (worth_assembling_ && iteration == iterations_before_assembly) assemble(s);
      multiply(s, worth_assembling_ && iteration >= iterations_before_assembly, search_, product_);
      const double curvature = s.dot(search_, product_);
      if (!(curvature > 0)) break;  // Only rounding is left.
      const auto length = static_cast<float>(error / curvature);
      s.assign(v, v + length * search_);
      s.assign(residual_, residual_ - length * product_);
      const double previous = std::exchange(error, measure_residual());
      s.assign(search_, product_ + static_cast<float>(error / previous) * search_);
    }
    s.report.iterations = std::max(s.report.iterations, iteration);
    if (first > 0 && error > 0)
      s.report.residual = std::max(s.report.residual, static_cast<float>(std::sqrt(error / first)));
  }

  Field residual_, search_, product_;
  BlockField blocks_;
  bool worth_assembling_ = false;
  SparseHessian matrix_;
  std::shared_ptr<const Topology> coupled_;  // What the matrix has the couplings of.
};

}  // namespace

IntegratorType implicit_euler() {
  return {.name = "implicit_euler",
          .summary = "Order 1, a linear solve a step. Always stable; damps fast motion.",
          .create = create<ImplicitEuler>,
          .iterations = 400,
          .damps_like_implicit_euler = true,
          .cost = 20,
          .step_factor = [](const Solver&) { return 4.0; }};
}

}  // namespace wobble
