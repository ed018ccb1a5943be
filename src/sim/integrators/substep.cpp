#include "sim/integrators/substep.h"

#include <numeric>

namespace wobble {

void Substep::assign(Field& result, const FieldSum& sum) const {
  result.resize(zero.size());
  for_each_chunk([&](Range range) { evaluate_sum(range, sum, result); });
}

void Substep::acceleration(Field& result, const Field& offset, const Field& speed, float elapsed) const {
  const Pose pose{particles.position.data(), offset.data()};
  surroundings.evaluate(model, {particles, pose, speed, time + elapsed, model.world.seed}, workers, result);
  for_each_run(elapsed, [&](const ElementRun& run) { add_forces(run, pose, speed, 1, result); });
  for_each_chunk([&](Range range) { force_to_acceleration(range, particles, model.world.gravity, 0, result); });
}

void Substep::outer_acceleration(Field& result, const Field& offset, const Field& speed, float elapsed,
                                 float implicit_step) const {
  const Pose pose{particles.position.data(), offset.data()};
  surroundings.evaluate(model, {particles, pose, speed, time + elapsed, model.world.seed}, workers, result);
  for_each_chunk(
      [&](Range range) { force_to_acceleration(range, particles, model.world.gravity, implicit_step, result); });
}

void Substep::predict() const {
  if (!model.has_outer_forces()) {
    for_each_chunk([&](Range range) { predict_fall(range, particles, model.world.gravity, h, displacement); });
  } else {
    outer_acceleration(displacement);
    assign(displacement, h * velocity + h * h * displacement);
  }
}

double Substep::dot(const Field& a, const Field& b) const {
  std::array<double, Schedule::most_chunks> parts{};
  model.topology->schedule.for_each_chunk(
      workers, particles.count, [&](std::size_t index, Range range) { parts[index] = dot_product(range, a, b); });
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

}  // namespace wobble
