#include "sim/stepping/stability.h"

#include <fmt/format.h>

#include "sim/core/random.h"
#include "sim/diagnostics/measures.h"
#include "sim/forces/gas.h"
#include "sim/integrators/integrator.h"
#include "sim/kernels/elastic.h"
#include "sim/model/tolerance.h"
#include "sim/stepping/method_choice.h"

namespace wobble {
namespace {

// How much of its damper a swing feels that is across the element's gradient. Across a spring, none. A plain rod's
// gradient turns to the swing.
float damping_across(const ElementType& type) { return type.kind == ElementKind::rod ? 1 : 0; }

// Finds the shape x with the largest Rayleigh quotient xᵀ(a K + b D)x / xᵀMx, by conjugate gradients.
class ModeSearch {
 public:
  ModeSearch(const Model& model, const State& state) : model_(model), state_(state) {
    plastic_rest_.load(model, state);
  }

  Vibration highest(float a, float b) {
    constexpr std::size_t work = 3'000'000;  // In elements, so that a large scene is not held up.
    Field x = random_shape();
    if (!normalise(x)) return {};
    Field ax = times(a, b, x);
    Field direction(x.size(), glm::vec4(0));
    double last_squared = std::numeric_limits<double>::infinity();
    for (std::size_t left = std::clamp<std::size_t>(work / (element_count(model_) + 1), 8, 48); left > 0; --left) {
      const double quotient = dot(x, ax);
      Field residual = ax;
      combine(residual, 1, x, -quotient);
      const double squared = dot(residual, residual);
      if (!(squared > 1e-10 * quotient * quotient)) break;
      combine(direction, squared / std::exchange(last_squared, squared), residual, 1);
      // The best turn of x toward that direction is an eigenvector of a 2 by 2 matrix.
      Field q = direction;
      combine(q, 1, x, -dot(q, x));
      if (!normalise(q)) break;
      const Field aq = times(a, b, q);
      const double angle = std::atan2(2 * dot(x, aq), quotient - dot(q, aq)) / 2;
      combine(x, std::cos(angle), q, std::sin(angle));
      combine(ax, std::cos(angle), aq, std::sin(angle));
    }
    return {std::max(dot(x, times(1, 0, x)), 0.0), std::max(dot(x, times(0, 1, x)), 0.0)};
  }

 private:
  std::size_t count() const { return model_.topology->start.count; }
  float inverse_mass(std::size_t i) const { return state_.particles.position[i].w; }

  Field random_shape() const {
    Field shape(model_.topology->start.position.size(), glm::vec4(0));
    Random random(1, 0, 0);
    for (std::size_t i = 0; i < count(); ++i)
      shape[i] = std::sqrt(inverse_mass(i)) * glm::vec4(random.centred(), random.centred(), random.centred(), 0);
    return shape;
  }

  // M⁻¹(a K + b D) x
  Field times(float a, float b, const Field& x) {
    Field product(x.size(), glm::vec4(0));
    for (const ElementSet& set : model_.topology->sets) {
      const Material& material = model_.material_of(set);
      if (material.stiffness == 0) continue;
      const float elastic = a * material.stiffness;
      const float viscous = b * material.damping;
      add_hessian_product(plastic_rest_.run_of(model_, set, state_.time), state_.particles.position,
                          {elastic + viscous, elastic + damping_across(set.type) * viscous}, x, product);
    }
    for (std::size_t i = 0; i < count(); ++i) product[i] = entry(inverse_mass(i) * xyz(product[i]));
    return product;
  }

  // uᵀMv
  double dot(const Field& u, const Field& v) const {
    double sum = 0;
    for (std::size_t i = 0; i < count(); ++i)
      sum += inverse_mass(i) > 0 ? glm::dot(glm::dvec3(u[i]), glm::dvec3(v[i])) / inverse_mass(i) : 0;
    return sum;
  }

  void combine(Field& u, double a, const Field& v, double b) const {
    for (std::size_t i = 0; i < count(); ++i) u[i] = static_cast<float>(a) * u[i] + static_cast<float>(b) * v[i];
  }

  bool normalise(Field& u) const {
    const double length = std::sqrt(dot(u, u));
    if (!(length > 0 && std::isfinite(length))) return false;
    combine(u, 1 / length, u, 0);
    return true;
  }

  const Model& model_;
  const State& state_;
  PlasticRest plastic_rest_;
};

// By bisection. No explicit method here holds beyond |λh| = 4.
double longest_stable_step(const Stability& stability) {
  double limit = std::numeric_limits<double>::infinity();
  for (const Vibration& mode : stability.modes) {
    double high = 4 / std::abs(mode.rates()[0]);
    double low = 1e-12 * high;
    for (int halving = 0; halving < 24; ++halving) {
      const double middle = std::sqrt(low * high);
      (stability.holds(mode, middle) ? low : high) = middle;
    }
    limit = std::min(limit, low);
  }
  return limit;
}

}  // namespace

// The world's damping scales the velocities apart from the step, and so the amplitude by e^(-decay h / 2).
double Stability::growth(const Vibration& mode, double h) const {
  const std::array rates = mode.rates();
  const double own = integrator->growth != nullptr ? integrator->growth({mode.stiffness * h * h, mode.damping * h})
                                                   : std::max(growth_at(*integrator, rates[0] * h).value_or(0),
                                                              growth_at(*integrator, rates[1] * h).value_or(0));
  return own * std::exp(-decay * h / 2);
}

bool Stability::holds(const Vibration& mode, double h) const {
  return growth(mode, h) <= std::exp(tolerance::growth * h) + 1e-15;
}

double Stability::doubling_time() const {
  if (load() <= 1) return std::numeric_limits<double>::infinity();
  return plan.step / std::log2(growth(critical(), plan.step));
}

const Vibration& Stability::critical() const {
  const auto worst =
      std::ranges::max_element(modes, {}, [&](const Vibration& mode) { return growth(mode, plan.step); });
  return holds(*worst, plan.step) ? modes.front() : *worst;
}

Stability estimate_stability(const Model& model, const State& state, const StepPlan& plan) {
  const IntegratorType& integrator = plan.integrator != nullptr ? *plan.integrator : *choose_method(model).integrator;
  Stability stability{.integrator = &integrator, .decay = model.world.damping, .plan = plan};
  const auto add = [&](const Vibration& mode) {
    const double rate = std::abs(mode.rates()[0]);
    if (rate > 0 && std::isfinite(rate)) stability.modes.push_back(mode);
  };
  ModeSearch search(model, state);
  Vibration fastest = search.highest(1, 0);
  for (std::size_t body = 0; body < model.bodies.size(); ++body) fastest.stiffness += gas_rate(model, body);
  add(fastest);
  if (model.has_liquid()) {
    const LiquidRates liquid = liquid_rates(model, state);
    add({liquid.stiffness, liquid.damping + liquid.damping_time * liquid.stiffness});
  }
  std::ranges::sort(stability.modes, std::greater(), &Vibration::stiffness);
  if (integrator.growth == nullptr) return stability;

  if (fastest.damping > 0) add(search.highest(0, 1));
  add({0, plan.drag});
  stability.stable_step = longest_stable_step(stability);
  // Where a step adds ω²h²/2 to every swing and a damper takes away γh/2, a slow one with little damping may grow
  // first.
  for (int round = 0; round < 2 && integrator.always_grows() && fastest.damping > 0; ++round) {
    add(search.highest(static_cast<float>(stability.stable_step), -1));
    stability.stable_step = longest_stable_step(stability);
  }
  return stability;
}

std::string explain_step(const Stability& stability) {
  const std::string_view name = stability.integrator->name;
  if (!std::isfinite(stability.stable_step))
    return fmt::format(
        "The stable step of {} has no limit here, so look for a formula or a value that is out of scale.", name);
  const std::string step = fmt::format("The step was {:.3g} ms", 1e3 * stability.plan.step);
  if (stability.load() <= 1) {
    return fmt::format(
        "{}, within the stable step of {} until then, {:.3g} ms. A blow or a change of shape can shorten that.", step,
        name, 1e3 * stability.stable_step);
  }
  Stability fastest = stability;
  fastest.modes.resize(1);
  fastest.stable_step = longest_stable_step(fastest);
  // A tension that passes can set a far shorter limit than the one that matters after it.
  if (fastest.load() > 1 && stability.integrator->always_grows() && fastest.stable_step > 2 * stability.stable_step) {
    return explain_step(fastest) +
           fmt::format(" While it is this taut, a slower swing with less damping grows at any step over {:.3g} ms.",
                       1e3 * stability.stable_step);
  }
  const double needed = std::ceil(stability.plan.substeps * stability.load());
  const std::string undamped = stability.plan.gains_energy ? " With no damping it gains energy at any step." : "";
  if (needed > most_substeps)
    return fmt::format("{}, and no number of substeps would reach the stable step of {}.{}", step, name, undamped);
  return fmt::format("{}, and the stable step of {} is about {:.3g} ms ({:.0f} substeps).{}", step, name,
                     1e3 * stability.stable_step, needed, undamped);
}

}  // namespace wobble
