#include "sim/integrators/integrator.h"

#include <algorithm>
#include <complex>

// One line for each integrator, naming the function in its file that describes it.
// clang-format off
#define WOBBLE_INTEGRATORS(X) \
  X(automatic)                \
  X(explicit_euler)           \
  X(symplectic_euler)         \
  X(midpoint)                 \
  X(rk4)                      \
  X(verlet)                   \
  X(predictor_corrector)      \
  X(implicit_euler)           \
  X(relaxation)               \
  X(pbd)                      \
  X(xpbd)                     \
  X(xpbd_bdf2)                \
  X(vbd)                      \
  X(newton)
// clang-format on

namespace wobble {

#define WOBBLE_DECLARE(name) IntegratorType name();
WOBBLE_INTEGRATORS(WOBBLE_DECLARE)

std::span<const IntegratorType> integrator_types() {
#define WOBBLE_DESCRIBE(name) name(),
  static const std::array types{WOBBLE_INTEGRATORS(WOBBLE_DESCRIBE)};
  return types;
}

const IntegratorType* find_integrator(std::string_view name) {
  const auto types = integrator_types();
  const auto found = std::ranges::find(types, name, &IntegratorType::name);
  return found == types.end() ? nullptr : &*found;
}

std::optional<double> growth_at(const IntegratorType& type, std::complex<double> z) {
  if (type.growth != nullptr) return type.growth({std::norm(z), -2 * z.real()});
  return type.decay != nullptr ? std::optional(type.decay(z)) : std::nullopt;
}

double polynomial_growth(std::initializer_list<double> coefficients, Mode mode) {
  const std::complex<double> root = std::sqrt(std::complex(mode.damping * mode.damping / 4 - mode.stiffness));
  double largest = 0;
  for (const std::complex<double> z : {-mode.damping / 2 + root, -mode.damping / 2 - root}) {
    std::complex<double> sum = 0;
    for (auto term = std::rbegin(coefficients); term != std::rend(coefficients); ++term) sum = sum * z + *term;
    largest = std::max(largest, std::norm(sum));
  }
  return std::sqrt(largest);
}

double matrix_growth(double trace, double determinant) {
  const double discriminant = trace * trace / 4 - determinant;
  return discriminant < 0 ? std::sqrt(determinant) : std::abs(trace) / 2 + std::sqrt(discriminant);
}

}  // namespace wobble
