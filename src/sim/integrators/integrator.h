// An integrator, and what the rest of the program knows about each kind.
#pragma once

#include <complex>
#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "sim/core/assertion.h"
#include "sim/forces/rigid_states.h"
#include "sim/state/state.h"

namespace wobble {

struct Substep;

// A frame's error, as the substeps that would have made it tolerable.
struct StepError {
  std::optional<double> substeps;  // Nothing if the method cannot tell.
  double once = 0;                 // For a cause that passes, such as an impact.
  std::size_t body = 0;            // The worst.
  bool stalled = false;            // A solve did not converge.

  double needed() const { return std::max(substeps.value_or(0), once); }
};

// How the elements acted in the last step, so that a probe can tell their forces.
struct ForceTiming {
  double end_weight = 0;       // Of their force at the step's end. The rest is that at its start.
  bool linearised = false;     // The former is taken along the gradient at the start.
  double projection_step = 0;  // s. If not 0, each force is its multiplier over the square of this.
};

// Its members last for one frame. What it needs in the next goes into the state, so that any rewind is seamless.
class Integrator {
 public:
  Integrator() = default;
  virtual ~Integrator() = default;
  Integrator(const Integrator&) = delete;
  Integrator& operator=(const Integrator&) = delete;

  // Round a whole frame.
  virtual void begin_frame(const Model& /*model*/, State& /*state*/, double /*h*/) {}
  virtual void end_frame(const Model& /*model*/, State& /*state*/) {}

  // Before a frame's first step.
  virtual void resume(const Substep& /*substep*/, std::span<const SourceState> /*sources*/) {}

  virtual void step(Substep& substep) = 0;
  virtual ForceTiming timing(const Substep& /*substep*/) const { return {}; }

  // For one that solves rows, after each step.
  virtual void commit_spins(double /*h*/, Particles& /*particles*/) const {}

  // These two come after a frame's last step and its contact.
  virtual StepError measure_error(const Substep& /*substep*/) { return {}; }
  virtual void suspend(const Substep& /*substep*/, std::span<SourceState> /*sources*/) {}
};

// One mode of vibration, x'' = -ω² x - γ x', measured in steps.
struct Mode {
  double stiffness;  // ω² h²
  double damping;    // γ h
};

// The flow at an offset from the tracer, so many seconds into the step.
using FlowSampler = std::function<glm::dvec3(const glm::dvec3& offset, double elapsed)>;

inline double implicit_euler_decay(std::complex<double> z) { return 1 / std::abs(1.0 - z); }

// How a method takes the elements. That settles how its step is chosen, and who solves the rows.
enum class Family : std::uint8_t {
  explicit_forces,       // As forces that it can work out beforehand.
  projection,            // By moving the particles a fraction of the way.
  compliant_projection,  // By moving them as far as Hooke's law says, a whole chain at a time.
  implicit,              // As forces at the end of the step, in one solve that may stop short.
  converging             // Together with the rows and the world's damping, until all hold.
};

struct IntegratorType {
  std::string_view name;
  std::string_view title;    // For people.
  std::string_view formula;  // One step, with a line for each part.
  std::string_view advice;   // When to use it.
  std::string_view summary;  // Its order, cost and character, in one line.
  std::function<std::unique_ptr<Integrator>()> create;
  Family family = Family::explicit_forces;
  int iterations = 0;                // The default; 0 if it does not iterate.
  bool needs_all_particles = false;  // It is never given them a block at a time.
  bool runs_on_device = false;       // Its step touches fields only through Substep, or has a way for a device.
  // Of h² times an acceleration, how much is in a step's displacement. At 1 that is h times the new velocity.
  float position_weight = 0.5F;

  Gyroscopy gyroscopy = Gyroscopy::as_acceleration;

  // For one that is always stable: the factor by which a step multiplies e^(λt), at z = λh.
  double (*decay)(std::complex<double> z) = nullptr;

  // The factor by which a step multiplies a mode's amplitude. Null if that never exceeds 1.
  double (*growth)(Mode) = nullptr;

  // For one that is always stable: how many times longer its step may be than a single pass of projection's, at equal
  // stretch.
  double (*step_factor)(const Solver&) = nullptr;

  // A tracer's velocity over a step. Null means Euler's method.
  glm::dvec3 (*trace)(const FlowSampler& flow, double h) = nullptr;

  bool is_automatic() const { return !create; }
  bool solves_rows() const { return family == Family::converging; }
  bool is_implicit_euler() const { return decay == implicit_euler_decay; }
  // Whether an undamped vibration grows however short the step.
  bool always_grows() const { return growth != nullptr && growth({0.01, 0}) > 1 + 1e-9; }
};

template <class Kind>
std::unique_ptr<Integrator> create() {
  return std::make_unique<Kind>();
}

std::span<const IntegratorType> integrator_types();
const IntegratorType* find_integrator(std::string_view name);

// The factor by which a step multiplies e^(λt), at z = λh. Nothing for a method that does not follow the true forces.
std::optional<double> growth_at(const IntegratorType& type, std::complex<double> z);

// The growth of a Runge-Kutta method whose step multiplies e^(λt) by this polynomial in λh, constant term first.
double polynomial_growth(std::initializer_list<double> coefficients, Mode mode);

// The growth of a method whose step is a 2 by 2 matrix.
double matrix_growth(double trace, double determinant);

}  // namespace wobble
