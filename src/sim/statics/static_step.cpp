#include "sim/statics/static_step.h"

#include "sim/core/random.h"
#include "sim/integrators/row_solver.h"
#include "sim/integrators/substep.h"

namespace wobble {
namespace {

class StaticStep final : public Integrator {
 public:
  explicit StaticStep(const double& nudge) : nudge_(nudge) {}

 private:
  void begin_frame(const Model& /*model*/, State& /*state*/, double /*h*/) override { solver_.begin_frame(); }

  void step(Substep& s) override {
    const MotionScale scale = set_up(s);
    objective_.begin_step(s.model, s.plastic_rest, s.time, 1, 0, s.workers);
    solver_.solve(s, objective_, scale, 1, move_);
    solver_.set_displacement(s, objective_, move_);
    // The meter reads the elements at the start plus h times this.
    s.assign(s.next_velocity, 1 / s.h * s.displacement);
    if (s.meter != nullptr) solver_.meter(s);
  }

  ForceTiming timing(const Substep& /*s*/) const override { return {.end_weight = 1}; }

  StepError measure_error(const Substep& /*s*/) override { return {.stalled = !solver_.convergence().reached}; }

  MotionScale set_up(const Substep& s) {
    const Particles& particles = s.particles;
    const Topology& topology = *s.model.topology;
    const std::size_t nodes = padded(particles.count * (particles.spin.empty() ? 1 : 2));
    const double squared = double{s.h} * s.h;
    Inertia& inertia = objective_.inertia;
    for (Vectors* field : {&objective_.start, &objective_.coast, &objective_.load, &move_})
      field->assign(nodes, glm::dvec3(0));
    inertia.masses.assign(nodes, 0);
    inertia.free.assign(nodes, 0);
    inertia.tensors.clear();
    s.surroundings.evaluate(s.model,
                            {particles, {particles.position.data(), s.zero.data()}, s.zero, s.time, s.model.world.seed},
                            s.workers, outer_);
    s.accelerate(outer_, 0);

    double mass = 0;
    double extent = 1e-3;
    double remoteness = 0;
    for (const BodyShape& body : topology.bodies) extent = std::max<double>(extent, body.size);
    for (std::size_t i = 0; i < particles.count; ++i) {
      objective_.start[i] = exact_position(particles, i);
      objective_.coast[i] = move_[i] = double{s.h} * glm::dvec3(s.velocity[i]);
      if (particles.position[i].w == 0) continue;
      inertia.free[i] = 1;
      inertia.masses[i] = particles.mass[i] / squared;
      objective_.coast[i] = squared * glm::dvec3(outer_[i]);
      if (topology.is_rotation(i)) continue;
      mass += particles.mass[i];
      extent = std::max<double>(extent, 2 * particles.radius[i]);
      remoteness = std::max(remoteness, glm::length(objective_.start[i]));
      if (particles.spin.empty() || !s.model.sources[particles.source[i]].spins || particles.radius[i] == 0) continue;
      inertia.free[particles.count + i] = 1;
      inertia.masses[particles.count + i] =
          ball_inertia * particles.radius[i] * particles.radius[i] * inertia.masses[i];
    }
    for (const RigidState& rigid : s.rigids.all()) {
      if (rigid.inverse_mass == 0) continue;
      inertia.masses[rigid.rotation()] = 0;
      inertia.tensors.emplace_back(rigid.rotation(), rigid.inertia() / squared);
    }
    if (nudge_ > 0) add_nudge(s, extent);
    // The rows are as stiff, and as exact, as in a step in which everything could fall by its own size.
    const double falling = mass * tuning::least_weight / extent;
    const double travel = tuning::step_angle * extent;
    return {std::max({mass / squared, falling, 1e-30}), travel, travel,
            std::numeric_limits<float>::epsilon() * remoteness, extent};
  }

  // A wave as long as the bodies has a part of each slow mode.
  void add_nudge(const Substep& s, double extent) {
    Random random(s.model.world.seed, 0, 0);
    const glm::dmat3 numbers = 3 / extent * glm::dmat3(random.direction(), random.direction(), random.direction());
    const glm::dvec3 phases = 3.0 * random.direction();
    for (std::size_t i = 0; i < s.particles.count; ++i) {
      if (objective_.inertia.free[i] == 0) continue;
      if (!s.model.topology->is_rotation(i)) {
        move_[i] = nudge_ * glm::sin(numbers * objective_.start[i] + phases);
      } else if (s.model.topology->is_rigid(i)) {
        move_[i] = nudge_ / extent * random.direction();
      }
    }
  }

  const double& nudge_;
  Objective objective_;
  RowSolver solver_;
  Vectors move_;
  Field outer_;
};

}  // namespace

IntegratorType static_step(const double& nudge) {
  IntegratorType type = *find_integrator("newton");
  type.name = "settle";
  type.create = [&nudge] { return std::make_unique<StaticStep>(nudge); };
  return type;
}

}  // namespace wobble
