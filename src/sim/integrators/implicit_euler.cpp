// The linearised implicit step of Baraff and Witkin 1998: (M - h df/dv - h² df/dx) dv = h (f + h df/dx v).
//
// The outer acceleration goes into v first, so the solver is left only with what the elements change, and a free fall
// is exact however early it stops.
#include <cmath>
#include <utility>

#include "sim/collision/solver/contact_solver.h"
#include "sim/integrators/contact_penalty.h"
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
    grab_ = s.grab && !s.grab->arm ? std::exchange(s.grab, std::nullopt) : std::nullopt;
    Field& v = s.next_velocity;
    s.outer_acceleration(v);
    s.assign(v, s.velocity + s.h * v);
    ContactSolver* contacts = find_contacts(s, v);

    s.assign(residual_, {});
    s.for_each_run(s.h, [&](const ElementRun& run) {
      const float slope = -s.h * run.material.stiffness;
      add_forces(run, {s.particles.position.data(), s.zero.data()}, v, 1, residual_);
      add_hessian_product(run, s.particles.position, {slope, slope}, v, residual_);
    });
    if (grab_) residual_[grab_->particle] += entry(grab_->pull - grab_->drag * xyz(v[grab_->particle]));
    s.assign(residual_, s.h * residual_);

    sum_blocks(s);
    if (contacts != nullptr) {
      solve_with(s, *contacts, v);
    } else {
      penalty_.clear();
      precondition(s);
      solve(s, v);
    }
    s.assign(s.displacement, s.h * v);
  }

  ForceTiming timing(const Substep& /*s*/) const override { return {.end_weight = 1, .linearised = true}; }

  // Null if there are none, or no elements to solve them with.
  static ContactSolver* find_contacts(const Substep& s, Field& v) {
    if (s.model.topology->sets.empty()) return nullptr;
    s.assign(s.displacement, s.h * v);
    ContactSolver& contacts = s.rows->take_contacts(s);
    if (contacts.set.batches() == 0) return nullptr;
    contacts.add_manifold_moves(s.displacement);
    s.assign(v, 1 / s.h * s.displacement);
    return &contacts;
  }

  // The system is solved again while contacts open, close, stick or slip.
  void solve_with(Substep& s, ContactSolver& contacts, Field& v) {
    penalty_.begin(s, contacts.set, element_blocks_, v);
    for (int round = 1;; ++round) {
      penalty_.add_impulses(v, 1, residual_);
      precondition(s);
      solve(s, v, round > 1);
      penalty_.finish(v, s.h, contacts.set);
      penalty_.add_impulses(v, -1, residual_);
      if (round == tuning::patient_passes || !penalty_.update(v)) break;
    }
  }

  static HessianWeights weights(const Material& material, float h) {
    return {h * (material.damping + h * material.stiffness), h * h * material.stiffness};
  }

  void sum_blocks(const Substep& s) {
    element_blocks_.clear(s.zero.size());
    s.for_each_run(s.h, [&](const ElementRun& run) {
      add_hessian_blocks(run, {s.particles.position.data(), s.zero.data()}, weights(run.material, s.h),
                         element_blocks_);
    });
    // Springs are as quick as the matrix.
    worth_assembling_ =
        std::ranges::any_of(s.model.topology->sets, [](const ElementSet& set) { return set.type.corners > 2; }) &&
        largest_block_rate({0, s.particles.count}, s.particles, element_blocks_) < stiffest_assembled;
    assembled_ = false;
    if (grab_) element_blocks_.diagonal[grab_->particle] += entry(glm::vec3(s.h * grab_->drag));
  }

  // The inverse of each particle's diagonal block. It is zero at a pin, which filters the pins out of the search.
  void precondition(const Substep& s) {
    blocks_ = element_blocks_;
    penalty_.add_blocks(blocks_);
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
    assembled_ = true;
  }

  void multiply(const Substep& s, const Field& vector, Field& product) const {
    s.for_each_chunk([&](Range range) {
      multiply_by_mass(range, s.particles, vector, product);
      if (assembled_) matrix_.add_product(range, vector, product);
    });
    if (!assembled_) {
      s.for_each_run(s.h, [&](const ElementRun& run) {
        add_hessian_product(run, s.particles.position, weights(run.material, s.h), vector, product);
      });
    }
    penalty_.add_product(vector, product);
    if (grab_) product[grab_->particle] += s.h * grab_->drag * vector[grab_->particle];
  }

  // Preconditioned conjugate gradients, adding dv to v as it is found.
  void solve(Substep& s, Field& v, bool again = false) {
    const Solver& solver = s.model.solver;
    product_.resize(s.zero.size());
    const auto measure_residual = [&] {
      s.for_each_chunk([&](Range range) { multiply_by_blocks(range, blocks_, residual_, product_); });
      return s.dot(residual_, product_);
    };
    double error = measure_residual();
    const double first = first_error_ = again ? std::max(first_error_, error) : error;
    s.assign(search_, product_);
    // The contacts' springs swell the first residual.
    const double tolerance = solver.tolerance / (penalty_.empty() ? 1 : tuning::contact_penalty);
    int iteration = 0;
    for (; iteration < solver.iterations && error > tolerance * tolerance * first; ++iteration) {
      if (worth_assembling_ && !assembled_ && iteration == iterations_before_assembly) assemble(s);
      multiply(s, search_, product_);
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
  BlockField element_blocks_, blocks_;
  std::optional<GrabSpring> grab_;
  ContactPenalty penalty_;
  double first_error_ = 0;  // of this substep's solves
  bool assembled_ = false;
  bool worth_assembling_ = false;
  SparseHessian matrix_;
  std::shared_ptr<const Topology> coupled_;  // What the matrix has the couplings of.
};

}  // namespace

IntegratorType implicit_euler() {
  return {.name = "implicit_euler",
          .title = "Implicit Euler",
          .formula =
              "solve (M + h D + h² K) Δv = h (f − h K v)\n"
              "v ← v + Δv\n"
              "x ← x + h v",
          .advice = "For stiff bodies and long steps, if lost motion is no harm.",
          .summary = "Order 1, a linear solve a step. Always stable; damps fast motion.",
          .create = create<ImplicitEuler>,
          .family = Family::implicit,
          .iterations = 400,
          .position_weight = 1,
          .gyroscopy = Gyroscopy::implicit_euler,
          .decay = implicit_euler_decay,
          .step_factor = [](const Solver&) { return 4.0; }};
}

}  // namespace wobble
