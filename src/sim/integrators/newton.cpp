// An implicit step of second order (sim/newton/history.h), solved by Newton's method with the rows inside the solve.
//
// The displacement d is the least of |d - coast|² M/(2h²) + w² × the elements' energy + w × the dampers', where w is
// the weight of the newest term.
#include <numbers>

#include "sim/integrators/integrator.h"
#include "sim/integrators/row_solver.h"
#include "sim/newton/history.h"
#include "sim/newton/rigid_guess.h"
#include "sim/newton/truncation.h"

namespace wobble {
namespace {

class Newton final : public Integrator {
  void begin_frame(const Model& model, State& state, double h) override {
    history_.load(model, state, h);
    error_.begin_frame(model, state, h);
    solver_.begin_frame();
    began_cold_ = history_.is_cold();
    list_unconnected(model);
  }

  void step(Substep& s) override {
    const double weight = history_.weight();
    const double interval = history_.interval();
    coast(s);
    objective_.begin_step(s.model, s.plastic_rest, s.time + s.h, weight * weight, weight / s.h, s.workers);
    move_ = guess_;
    if (make_solids_rigid(objective_, s.h, move_)) {
      const double rigid = objective_.evaluate(move_, force_);
      rigid < objective_.evaluate(guess_, force_) ? guess_ = move_ : move_ = guess_;
    }
    solver_.solve(s, objective_, error_.scale_of(objective_.inertia, guess_), weight * weight, move_);
    remember(s);
    solver_.set_displacement(s, objective_, move_);
    if (solver_.bounce(s, objective_, move_)) {
      error_.add_bounce();
      history_.forget_acceleration();
    }
    for (std::size_t i = 0; i < s.particles.count; ++i) s.next_velocity[i] = entry(move_[i] / double{s.h});
    for (const RigidState& rigid : s.rigids.all()) history_.turn(rigid.rotation(), turn_by(move_[rigid.rotation()]));
    if (s.meter != nullptr) {
      // A cold start is half a step short, which the last step's forces make up as the frame ends.
      const bool makes_up = began_cold_ && s.ends_frame() && history_.knows_acceleration();
      s.meter->weight = (interval + (makes_up ? s.h / 2 : 0)) * s.model.solver.frame_rate;
      solver_.meter(s);
    }
    const Convergence convergence = solver_.convergence();
    s.report = {convergence.iterations, static_cast<float>(convergence.error)};
  }

  ForceTiming timing(const Substep& /*s*/) const override { return {.end_weight = objective_.elastic_weight()}; }

  void commit_spins(double h, Particles& particles) const override {
    for (std::size_t i = 0; i < particles.count && !particles.spin.empty(); ++i)
      particles.spin[i] = entry(move_[particles.count + i] / h);
  }

  StepError measure_error(const Substep& s) override {
    const bool stalled = !solver_.convergence().reached;
    return {.substeps = error_.for_motion(),
            .once = std::max(error_.for_impacts(), stalled ? 3 * s.frame_substeps() : 0),
            .stalled = stalled};
  }

  void end_frame(const Model& model, State& state) override {
    // Emitted particles keep no history, so their velocities stay half a step old. So must those that they push.
    if (!model.emitters.empty()) history_.forget_acceleration();
    history_.save(model, state);
    error_.end_frame(model, state);
  }

  // Sets each node's inertia, where it would go without the elements and the rows, and a guess at where it will go.
  void coast(const Substep& s) {
    const Particles& particles = s.particles;
    const std::size_t nodes = padded(particles.count * (particles.spin.empty() ? 1 : 2));
    Inertia& inertia = objective_.inertia;
    for (Vectors* field : {&objective_.start, &objective_.coast, &objective_.load, &drift_, &guess_})
      field->assign(nodes, glm::dvec3(0));
    inertia.masses.assign(nodes, 0);
    inertia.free.assign(nodes, 0);
    inertia.tensors.clear();

    // The world's damping is taken exactly, as for a constant force.
    const double h = s.h;
    const double damping = s.model.world.damping;
    const double decay = std::exp(-damping * history_.interval());
    const double time = damping > 0 ? -std::expm1(-damping * history_.interval()) / damping : history_.interval();
    const auto set_free = [&](std::size_t node, double mass, const glm::dvec3& acceleration) {
      inertia.free[node] = 1;
      inertia.masses[node] = mass / (h * time);
      objective_.coast[node] = decay * drift_[node] + h * time * acceleration;
    };
    for (std::size_t i = 0; i < particles.count; ++i) {
      objective_.start[i] = exact_position(particles, i);
      objective_.coast[i] = drift_[i] = h * glm::dvec3(s.velocity[i]);
      if (particles.position[i].w == 0) continue;
      set_free(i, particles.mass[i], s.model.topology->is_rotation(i) ? glm::vec3(0) : s.model.world.gravity);
      if (particles.spin.empty() || !s.model.sources[particles.source[i]].spins || particles.radius[i] == 0) continue;
      drift_[particles.count + i] = h * glm::dvec3(particles.spin[i]);
      set_free(particles.count + i, ball_inertia * particles.mass[i] * particles.radius[i] * particles.radius[i],
               glm::dvec3(0));
    }
    if (s.model.has_outer_forces() || s.liquid != nullptr) add_outer_forces(s, time);
    for (const RigidState& rigid : s.rigids.all()) {
      if (rigid.inverse_mass == 0) continue;
      inertia.masses[rigid.rotation()] = 0;
      inertia.tensors.emplace_back(rigid.rotation(), rigid.inertia() / (h * time));
    }

    guess_ = objective_.coast;
    for (std::size_t node = 0; node < history_.size() && !history_.is_cold(); ++node) {
      if (inertia.free[node] == 0) continue;
      objective_.load[node] = history_.force(node);
      guess_[node] = drift_[node] + h * h * history_.acceleration(node, 1);
      if (!particles.spin.empty())
        guess_[particles.count + node] = drift_[particles.count + node] + h * h * history_.spin_acceleration(node);
    }
  }

  // They are taken at the start. Their drag follows the mean of the old and the new velocity, or more of the new one
  // where it could otherwise turn the motion round.
  void add_outer_forces(const Substep& s, double time) {
    const double h = s.h;
    speed_ = s.velocity;
    for (std::size_t i = 0; i < history_.size(); ++i) speed_[i] += entry(h / 2 * history_.acceleration(i, 0.75));
    s.surroundings.evaluate(
        s.model, {s.particles, {s.particles.position.data(), s.zero.data()}, speed_, s.time, s.model.world.seed},
        s.workers, outer_);
    for (std::size_t i = 0; i < s.particles.count; ++i) {
      double& mass = objective_.inertia.masses[i];
      if (mass == 0) continue;
      const double drag = outer_[i].w;
      const double implicit = std::max(drag / (2 * h), drag / h - mass);
      const glm::dvec3 force = glm::dvec3(outer_[i]) + drag * glm::dvec3(speed_[i] - s.velocity[i]);
      objective_.coast[i] = (mass * objective_.coast[i] + implicit * drift_[i] + force) / (mass + implicit);
      mass += implicit;
    }
    if (s.liquid == nullptr) return;
    s.accelerate(outer_, s.h);
    speed_ = outer_;
    s.liquid->add_projection(s, outer_);
    for (std::size_t i = 0; i < s.particles.count; ++i)
      objective_.coast[i] += h * time * glm::dvec3(outer_[i] - speed_[i]);
  }

  // Those that no element or joint acts on.
  void list_unconnected(const Model& model) {
    const Topology& topology = *model.topology;
    unconnected_.clear();
    for (std::size_t body = 0; body < topology.bodies.size(); ++body)
      unconnected_.push_back(sets_of(topology, body).empty() && ties_of(topology).empty());
    for (const Joint& joint : model.joints) {
      for (const Index body : joint.bodies) {
        if (body != no_index) unconnected_[body] = false;
      }
    }
  }

  // The force is read from the change of momentum. Stiffness times a position would magnify what the solve left.
  void remember(const Substep& s) {
    const Inertia& inertia = objective_.inertia;
    const double weight = objective_.elastic_weight();
    const double scale = 1 / (s.h * history_.interval());
    const auto difference = [&](const Vectors& from) -> Vectors& {
      change_.resize(move_.size());
      for (std::size_t i = 0; i < move_.size(); ++i) change_[i] = move_[i] - from[i];
      return change_;
    };
    const bool impact = error_.matters(solver_.impact_loss(drift_));
    if (impact) error_.add_impact(inertia.norm(difference(guess_)), 2 * objective_.stored(), weight);

    inertia.multiply(difference(objective_.coast), force_);
    change_.assign(move_.size(), glm::dvec3(0));
    solver_.add_impulses(change_);
    objective_.damper_gradient(move_, dampers_);
    for (std::size_t i = 0; i < history_.size(); ++i) {
      // What the solve has left of a great load on a light body would fling it in the next step.
      force_[i] = unconnected_[s.particles.source[i]] ? glm::dvec3(0) : force_[i] - change_[i];
      dampers_[i] = -dampers_[i];
    }
    if (error_.is_jolt(history_.add_forces(force_, dampers_, inertia))) history_.restart();

    if (impact) return history_.forget_acceleration();
    for (glm::dvec3& part : difference(drift_)) part *= scale;
    history_.add_spins(change_, s.particles.count);
    if (history_.add_acceleration(change_, force_)) error_.add_step(std::pow(s.h, 4) * inertia.norm(force_));
  }

  ParkHistory history_;
  TruncationError error_;
  Objective objective_;
  RowSolver solver_;
  Vectors drift_;  // m: h times the velocity before
  Vectors guess_, move_, change_, force_, dampers_;
  Field speed_, outer_;
  bool began_cold_ = false;
  std::vector<bool> unconnected_;  // By body.
};

// The roots of (10 - 6z) r³ - 15 r² + 6 r - 1, by Cardano's formula for their inverses s: (s - 2)³ + 3 (s - 2) + 4 + 6z
// = 0.
double park_decay(std::complex<double> z) {
  const std::complex<double> half = 2.0 + 3.0 * z;
  std::complex<double> part = std::pow(std::sqrt(half * half + 1.0) - half, 1.0 / 3);
  double largest = 0;
  for (int root = 0; root < 3; ++root, part *= std::polar(1.0, 2 * std::numbers::pi / 3))
    largest = std::max(largest, 1 / std::abs(2.0 + part - 1.0 / part));
  return largest;
}

}  // namespace

IntegratorType newton() {
  return {.name = "newton",
          .title = "Newton",
          .formula =
              "y ← x + h v + h² (g + earlier forces / m)\n"
              "repeat: solve (M/h² + K) Δx = force\n"
              "v ← (x − old x)/h",
          .advice = "For solids, rods and mechanisms: right at any stiffness.",
          .summary = "Order 2, solved until it converges. Always stable, true stiffness; keeps a swing or a spin.",
          .create = create<Newton>,
          .family = Family::converging,
          .iterations = 60,
          .position_weight = 1,
          .gyroscopy = Gyroscopy::conserving,
          .decay = park_decay};
}

}  // namespace wobble
