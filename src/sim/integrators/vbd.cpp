// Vertex block descent (Chen et al. 2024): each particle in turn takes a Newton step on the implicit Euler energy,
// m |Δx - y|²/(2h²) + elastic energy + damping, with its neighbours held still.
#include <cmath>
#include <glm/matrix.hpp>

#include "sim/batching/vertex_colours.h"
#include "sim/integrators/integrator.h"
#include "sim/integrators/substep.h"

namespace wobble {
namespace {

class VertexBlockDescent final : public Integrator {
  void step(Substep& s) override {
    if (coloured_ != s.model.topology) {
      coloured_ = s.model.topology;
      colours_ = colour_vertices(coloured_->sets, coloured_->start.count);
    }
    force_.resize(s.zero.size());
    blocks_.diagonal.resize(s.zero.size());
    blocks_.off.resize(s.zero.size());

    s.predict();
    s.assign(inertial_, s.displacement);
    for (int iteration = 0; iteration < s.model.solver.iterations; ++iteration) {
      for (const VertexColour& colour : colours_) descend(s, colour);
    }
    s.derive_velocity();
    if (s.grab && s.grab->particle < coloured_->start.count) s.grab.reset();
  }

  void descend(const Substep& s, const VertexColour& colour) {
    const float h = s.h;
    for (const Index i : colour.particles) force_[i] = blocks_.diagonal[i] = blocks_.off[i] = glm::vec4(0);
    const Pose pose{s.particles.position.data(), s.displacement.data()};
    for (const ElementSet& set : colour.sets) {
      const ElementRun run = s.model.run_of(set, s.time + h);
      const float k = run.material.stiffness;
      if (k == 0) continue;
      add_forces(run, pose, s.displacement, 1 / h, force_);
      add_hessian_blocks(run, pose, {k + run.material.damping / h, k}, blocks_);
    }
    for (const Index i : colour.particles) {
      if (s.particles.position[i].w == 0) continue;
      double stiffness = static_cast<double>(s.particles.mass[i]) / h / h;
      glm::dvec3 force = glm::dvec3(force_[i]) + stiffness * glm::dvec3(inertial_[i] - s.displacement[i]);
      if (s.grab && s.grab->particle == i) {
        force += s.grab->pull - s.grab->drag / h * xyz(s.displacement[i]);
        stiffness += s.grab->drag / h;
      }
      // The blocks were summed in floats, so a little is added to keep them positive definite.
      const glm::dvec3 sum(blocks_.diagonal[i]);
      const glm::dvec3 d = sum + (stiffness + 1e-6 * (sum.x + sum.y + sum.z));
      const glm::dvec3 o(blocks_.off[i]);
      s.displacement[i] += entry(glm::inverse(glm::dmat3(d.x, o.z, o.y, o.z, d.y, o.x, o.y, o.x, d.z)) * force);
    }
  }

  std::shared_ptr<const Topology> coloured_;
  std::vector<VertexColour> colours_;
  Field inertial_, force_;
  BlockField blocks_;
};

}  // namespace

IntegratorType vbd() {
  return {.name = "vbd",
          .summary = "Order 1, a 3 by 3 solve a particle an iteration. Always stable; nears implicit Euler.",
          .create = create<VertexBlockDescent>,
          .iterations = 4,
          .step_factor = [](const Solver& solver) { return std::sqrt(solver.iterations / 2.0); }};
}

}  // namespace wobble
