#include "sim/emitters/filling.h"

#include "sim/core/random.h"
#include "sim/liquid/obstacles.h"
#include "sim/model/tolerance.h"

namespace wobble {
namespace {

// The loose particles and the liquid that are there already.
class LooseBalls {
 public:
  LooseBalls(const Model& model, const State& state) : particles_(state.particles) {
    for (Index i = 0; i < particles_.count; ++i) {
      const Source source = particles_.source[i];
      const bool loose = i >= state.first_emitted() || model.topology->bodies[source].is_loose();
      if (loose && model.sources[source].collides && !model.sources[source].tracer) balls_.push_back(i);
    }
    tree_.rebuild(
        std::span(balls_), 1,
        [&](Index i) {
          return Box{four(particles_.position[i]), four(particles_.position[i])}.grown(particles_.radius[i]);
        },
        [&](Index i, int axis) { return particles_.position[i][axis]; });
  }

  bool are_near(const glm::vec3& point, float clearance) const {
    bool near = false;
    if (balls_.empty()) return false;
    tree_.for_each_overlap(Box{four(entry(point)), four(entry(point))}.grown(clearance), [&](Index leaf) {
      const Index i = balls_[leaf];
      near = near || glm::distance(point, xyz(particles_.position[i])) < particles_.radius[i] + clearance;
    });
    return near;
  }

 private:
  const Particles& particles_;
  std::vector<Index> balls_;
  BoxTree tree_;
};

}  // namespace

void fill_block(const Model& model, std::size_t body, State& state) {
  const LiquidBlock& block = model.bodies[body].block.value();
  const Obstacles obstacles(model, state, block.within);
  const LooseBalls balls(model, state);
  const float clearance = 0.4F * model.liquid_spacing;
  const auto cells = static_cast<std::uint64_t>(block.cells.x) * block.cells.y * block.cells.z;
  for (std::uint64_t index = 0; index < cells && state.particles.count < model.particle_limit; ++index) {
    const glm::dvec3 cell(index % block.cells.x, index / block.cells.x % block.cells.y,
                          index / block.cells.x / block.cells.y);
    const glm::dvec3 local = (cell + 0.5) * block.pitch - block.half_size();
    const glm::dvec3 point = block.place(local);
    if ((block.round && glm::length(local / block.half_size()) > 1) || obstacles.are_near(point, clearance) ||
        !obstacles.leave_open(point) || balls.are_near(point, clearance))
      continue;
    // A perfect lattice would flow in rows and sheets.
    Random random(model.world.seed, ~body, index);
    const glm::dvec3 nudge =
        double{tolerance::slop} * block.pitch * glm::dvec3{random.centred(), random.centred(), random.centred()};
    state.particles.add({.position = block.place(local + nudge),
                         .velocity = block.velocity + glm::cross(block.spin, block.place.rotation * local),
                         .mass = model.liquid_mass(body),
                         .radius = model.liquid_spacing / 2,
                         .source = static_cast<Source>(body)});
    state.births.push_back({index, state.time, std::numeric_limits<float>::infinity()});
  }
}

}  // namespace wobble
