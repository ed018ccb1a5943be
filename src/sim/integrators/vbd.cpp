// Vertex block descent (Chen et al. 2024): each particle in turn takes a Newton step on the implicit Euler energy,
// m |Δx - y|²/(2h²) + elastic energy + damping, with its neighbours held still.
#include <bit>
#include <cmath>

#include "sim/integrators/integrator.h"
#include "sim/integrators/rigid_correction.h"
#include "sim/integrators/substep.h"
#include "sim/integrators/warm_start.h"
#include "sim/kernels/block_descent.h"

namespace wobble {
namespace {

class VertexBlockDescent final : public Integrator {
  void step(Substep& s) override {
    s.predict();
    if (vertices_.batches.empty()) return s.derive_velocity();
    list_materials(s);
    list_free_bodies(*s.model.topology);
    if (s.device != nullptr) {
      s.device->descend({materials_, drives_, free_bodies_, last_velocity_, sums_});
      return s.derive_velocity();
    }
    s.assign(inertial_, s.displacement);
    start_adaptively(s);
    iterate(s);
    for (const Range rows : free_bodies_) restore_momentum(s.particles, rows, inertial_, s.displacement);
    s.derive_velocity();
  }

  // The first guess has as much of the outer acceleration as the particle had in the last step: all of it in a fall,
  // and none at rest.
  void start_adaptively(const Substep& s) {
    for (const VertexBatches::Batch& batch : vertices_.batches) {
      for (const Index i : std::span(batch.particles).first(std::bit_width(batch.live))) {
        const glm::vec4 outer = inertial_[i] - s.h * s.velocity[i];
        const float part =
            s.h * glm::dot(s.velocity[i] - last_velocity_[i], outer) / std::max(glm::dot(outer, outer), 1e-36F);
        s.displacement[i] = s.h * s.velocity[i] + std::clamp(part, 0.0F, 1.0F) * outer;
        last_velocity_[i] = s.velocity[i];
      }
    }
  }

  void list_materials(const Substep& s) {
    materials_.clear();
    drives_.clear();
    for (const ElementSet& set : s.model.topology->sets) {
      if (const float* rest = s.plastic_rest.rest_of(drives_.size())) vertices_.take_rest(drives_.size(), rest);
      drives_.push_back(drive_at(materials_.emplace_back(s.model.material_of(set)), s.time + s.h));
    }
  }

  // Chebyshev's acceleration: x ← ω (x - the x of two passes ago) + that. It also stirs up what had converged, so the
  // last passes go without.
  void iterate(const Substep& s) {
    const DescentPass pass{vertices_, materials_, drives_, s.particles.position, inertial_, s.h};
    const int iterations = s.model.solver.iterations;
    const int accelerated = iterations - tuning::plain_descent_passes;

    double omega = 1;
    for (int iteration = 1; iteration <= iterations; ++iteration) {
      older_.swap(old_);
      if (iteration < accelerated) s.assign(old_, s.displacement);
      sums_ = descend(pass, s.displacement);
      if (iteration == 1 || iteration > accelerated) continue;
      const double rho = std::min(spectral_radius(), tuning::largest_spectral_radius);
      omega = iteration == 2 ? 2 / (2 - rho * rho) : 4 / (4 - rho * rho * omega);
      s.assign(s.displacement, s.displacement + static_cast<float>(omega - 1) * (s.displacement - older_));
    }
  }

  // Of a pass. Jacobi's is about the elements' part of a block, and Gauss-Seidel's is its square.
  double spectral_radius() const { return std::min(std::pow(sums_.coupling / sums_.mass, 2), 1 - 1e-4); }

  // Passes converge most slowly on a body's motion as a whole, and what they leave of it is false momentum. That part
  // is solved directly.
  void list_free_bodies(const Topology& topology) {
    free_bodies_.clear();
    // A rod's twist holds angular momentum too, and a rigid body's rows are not descended.
    if (!ties_of(topology).empty() && !topology.rotation_rows.empty()) return;
    if (!ties_of(topology).empty()) return free_bodies_.push_back({0, topology.start.count});
    for (const BodyShape& body : topology.bodies) {
      if (body.is_connected() && body.rotation_count == 0) free_bodies_.push_back(body.particles);
    }
  }

  // The passes that were not taken would sum to a geometric series. That is compared with what the step's own
  // acceleration moves.
  double error_ratio(const Substep& s) const {
    double squared = 0;
    double finest = 0;  // The rounding of an edge's length, weighted like the moves.
    for (std::size_t i = 0; i < s.model.topology->start.count; ++i) {
      const glm::vec4 change = s.displacement[i] - s.h * s.velocity[i];
      squared += s.particles.mass[i] * glm::dot(change, change);
    }
    for (const BodyShape& body : s.model.topology->bodies)
      finest += body.mass * body.size / std::sqrt(static_cast<double>(body.particles.size())) * 1e-7 / sums_.mass;
    const double rho = spectral_radius();
    const double left = std::max(0.0, std::sqrt(sums_.squared_moves / sums_.mass) - finest) * rho / (1 - rho);
    const double scale = std::sqrt(squared / sums_.mass) + tuning::least_weight * s.h * s.h;
    // It falls much faster than h², which the choice of step assumes.
    return std::sqrt(left / (tuning::tolerated_error * scale));
  }

  ForceTiming timing(const Substep& /*s*/) const override { return {.end_weight = 1}; }

  StepError measure_error(const Substep& s) override {
    if (vertices_.batches.empty()) return {};
    StepError error{.substeps = s.substeps_for(error_ratio(s))};
    double stiffest = 0;
    for (const ElementSet& set : s.model.topology->sets) {
      const Material& material = s.model.material_of(set);
      const double rate = (material.stiffness + material.damping / s.h) * set.unit_rate;
      if (rate > stiffest) std::tie(stiffest, error.body) = std::pair(rate, set.body);
    }
    return error;
  }

  void resume(const Substep& s, std::span<const SourceState> sources) override {
    if (batched_ != s.model.topology) {
      batched_ = s.model.topology;
      vertices_ = make_vertex_batches(batched_->sets, batched_->start.position);
    }
    if (vertices_.batches.empty()) return;
    last_velocity_.assign(s.zero.size(), glm::vec4(0));
    list_warm_start(s);
    if (!warm_start_.load(sources)) {
      s.outer_acceleration(last_velocity_);
      s.assign(last_velocity_, s.h * last_velocity_);
    }
    s.assign(last_velocity_, s.velocity - last_velocity_);
  }

  // The state keeps the last acceleration.
  void suspend(const Substep& s, std::span<SourceState> sources) override {
    if (vertices_.batches.empty()) return;
    s.assign(last_velocity_, s.next_velocity - s.velocity);
    list_warm_start(s);
    warm_start_.save(sources);
  }

  void list_warm_start(const Substep& s) {
    warm_start_.clear();
    warm_start_.add(*s.model.topology, last_velocity_, s.h);
  }

  std::shared_ptr<const Topology> batched_;
  VertexBatches vertices_;
  std::vector<Material> materials_;
  std::vector<Drive> drives_;
  std::vector<Range> free_bodies_;
  Field inertial_, old_, older_, last_velocity_;
  DescentSums sums_;  // of the last pass
  WarmStart warm_start_;
};

}  // namespace

IntegratorType vbd() {
  return {.name = "vbd",
          .title = "Vertex block descent",
          .formula =
              "y = x + h v + h² g\n"
              "repeat, for each particle: a Newton step on\n"
              "m |x − y|²/(2h²) + elastic energy\n"
              "v ← (x − old x)/h",
          .advice = "For solids that are crushed hard; it stays stable unconverged.",
          .summary = "Order 1, a 3 by 3 solve a particle an iteration. Always stable; nears implicit Euler.",
          .create = create<VertexBlockDescent>,
          .family = Family::implicit,
          .iterations = 8,
          .runs_on_device = true,
          .position_weight = 1,
          .gyroscopy = Gyroscopy::conserving,
          .decay = implicit_euler_decay,
          .step_factor = [](const Solver& solver) { return std::sqrt(solver.iterations / 2.0); }};
}

}  // namespace wobble
