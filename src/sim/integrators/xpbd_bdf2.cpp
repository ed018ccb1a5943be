// XPBD with the second-order backward difference:
//
//   x' = x + (x - x_before)/3 + 2h/3 v'        v' = v + (v - v_before)/3 + 2h/3 a'
//
// The step before is kept as two accelerations, so it survives a change of h. They are taken before contact, so an
// impact is not repeated.
#include <cmath>
#include <utility>

#include "sim/integrators/compliant_solver.h"

namespace wobble {
namespace {

class XpbdBdf2 final : public Integrator {
  void step(Substep& s) override {
    const float h = s.h;
    if (std::exchange(has_history_, true)) {
      if (solver_.step() == h) solver_.change_scheme(s, scheme(h));
      second_order_step(s);
    } else {
      s.predict();
      solver_.solve(s);
      s.derive_velocity();
    }
    s.assign(by_velocity_, 1 / h * (s.next_velocity - s.velocity));
    s.assign(by_position_, 2 / h * (s.next_velocity - 1 / h * s.displacement));
    for (Field* field : {&by_velocity_, &by_position_, &drift_}) s.read_back(*field);
  }

  void second_order_step(Substep& s) {
    const float h = s.h;
    const float stage = solver_.step();
    recall_emitted(s);
    s.assign(drift_, h / 3 * s.velocity - h * h / 6 * by_position_);
    s.assign(s.next_velocity, s.velocity + h / 3 * by_velocity_);
    if (s.model.has_outer_forces()) s.assign(s.displacement, h * s.velocity);
    s.outer_acceleration(outer_, s.displacement, s.next_velocity, h, stage);
    s.assign(s.displacement, drift_ + stage * s.next_velocity + stage * stage * outer_);
    solver_.solve(s);
    s.assign(s.next_velocity, 1 / stage * (s.displacement - drift_));
  }

  // Emitted particles keep no history. They are taken to have had their present acceleration.
  void recall_emitted(const Substep& s) {
    const std::size_t first = s.model.topology->start.count;
    if (s.model.emitters.empty() && first == s.particles.count) return;
    s.outer_acceleration(outer_);
    // A liquid's projection expects a move of h times the new velocity, which this gives.
    constexpr float liquid_factor = -2;
    if (s.device != nullptr) {
      s.device->copy_emitted(outer_, 1, by_velocity_);
      return s.device->copy_emitted(outer_, liquid_factor, by_position_);
    }
    for (Field* field : {&by_velocity_, &by_position_}) {
      field->resize(outer_.size());
      std::ranges::copy(std::span(outer_).subspan(first), std::span(*field).subspan(first).begin());
    }
    for (std::size_t i = first; s.liquid != nullptr && i < s.particles.count; ++i)
      by_position_[i] *= s.liquid->marks()[i] > 0 ? liquid_factor : 1;
  }

  CompliantSolver::Scheme scheme(float h) const { return {.h = 2 * h / 3, .drift = &drift_, .second_order = true}; }

  void list_warm_start(const Substep& s) {
    warm_start_.clear();
    solver_.list_multipliers(s, warm_start_);
    for (Field* field : {&by_velocity_, &by_position_}) warm_start_.add(*s.model.topology, *field, 1);
  }

  // With no step before, the first is one of implicit Euler. Its error is made once, so the order stays 2.
  void resume(const Substep& s, std::span<const SourceState> sources) override {
    solver_.prepare(s, scheme(s.h));
    for (Field* field : {&by_velocity_, &by_position_}) field->assign(s.zero.size(), glm::vec4(0));
    list_warm_start(s);
    has_history_ = warm_start_.load(sources);
    solver_.resume(s);
    if (!has_history_) solver_.change_scheme(s, {.h = s.h});
  }

  ForceTiming timing(const Substep& /*s*/) const override { return {.projection_step = solver_.step()}; }

  StepError measure_error(const Substep& s) override { return solver_.measure_error(s); }

  void suspend(const Substep& s, std::span<SourceState> sources) override {
    list_warm_start(s);
    warm_start_.save(sources);
  }

  CompliantSolver solver_;
  WarmStart warm_start_;
  Field by_velocity_;  // m/s²: (v - v_before) / h
  Field by_position_;  // m/s²: the one that gives x - x_before = h v - h² a / 2
  bool has_history_ = false;
  Field drift_, outer_;
};

// The roots of (3 - 2z) r² - 4r + 1.
double bdf2_decay(std::complex<double> z) {
  const std::complex<double> root = std::sqrt(1.0 + 2.0 * z);
  return std::max(std::abs(2.0 + root), std::abs(2.0 - root)) / std::abs(3.0 - 2.0 * z);
}

}  // namespace

IntegratorType xpbd_bdf2() {
  return {.name = "xpbd_bdf2",
          .title = "XPBD, second order",
          .formula =
              "predict x from the last two steps\n"
              "project as XPBD, with a step of 2h/3\n"
              "v ← (3 x − 4 old x + older x)/(2h)",
          .advice = "For whatever should go on swinging, spinning or wobbling.",
          .summary = "Order 2, one pass an iteration. Always stable, true stiffness; keeps a swing or a spin.",
          .create = create<XpbdBdf2>,
          .family = Family::compliant_projection,
          .iterations = 1,
          .runs_on_device = true,
          .gyroscopy = Gyroscopy::conserving,
          .decay = bdf2_decay,
          .step_factor = [](const Solver& solver) { return 1.5 * std::sqrt(solver.iterations); }};
}

}  // namespace wobble
