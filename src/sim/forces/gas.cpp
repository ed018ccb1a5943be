#include "sim/forces/gas.h"

#include <cmath>

namespace wobble {

void add_gas_force(const Model& model, const Stage& stage, Field& result) {
  constexpr double leak_time = 0.03;  // s
  constexpr double most_compression = 10;
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    const BodyShape& shape = model.topology->bodies[body];
    const double left = shape.punctured ? std::exp((*shape.punctured - stage.time) / leak_time) : 1;
    if (model.bodies[body].pressure == 0 || left < 1e-6) continue;
    const auto [position, offset] = stage.pose;
    const double compression =
        shape.volume / std::max(enclosed_volume(shape, position, offset), shape.volume / most_compression);
    const auto pressure = static_cast<float>(model.bodies[body].pressure * compression * left);
    // A third of each triangle's share at each corner is the volume's gradient, so the sum has no force and no torque.
    for (const auto& [a, b, c] : shape.triangles) {
      const glm::vec3 first = xyz((position[b] - position[a]) + (offset[b] - offset[a]));
      const glm::vec3 second = xyz((position[c] - position[a]) + (offset[c] - offset[a]));
      const glm::vec4 push = entry(pressure / 6 * glm::cross(first, second));
      for (const Index corner : {a, b, c}) result[corner] += push;
    }
  }
}

double gas_rate(const Model& model, std::size_t body) {
  const BodyShape& shape = model.topology->bodies[body];
  const double pressure = model.bodies[body].pressure;
  return pressure > 0 ? pressure * shape.area * shape.area / (shape.volume * shape.mass) : 0;
}

}  // namespace wobble
