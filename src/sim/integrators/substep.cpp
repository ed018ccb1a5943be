#include "sim/integrators/substep.h"

#include <numeric>

namespace wobble {

void Substep::assign(Field& result, const FieldSum& sum) const {
  result.resize(zero.size());
  if (device != nullptr) return device->assign(result, sum);
  for_each_chunk([&](Range range) { evaluate_sum(range, sum, result); });
}

void Substep::clear(std::span<float> array) const {
  if (device != nullptr) return device->clear(array);
  std::ranges::fill(array, 0);
}

void Substep::project(const ElementRun& run, CompliantPass pass) const {
  if (device != nullptr) return device->project_compliant(run, pass);
  if (meter != nullptr) pass.applied = meter->multipliers_of(run.set);
  project_compliant(run, particles.position, pass, displacement);
}

void Substep::project(const ElementRun& run, StrengthPass pass) const {
  if (device != nullptr) return device->project_by_strength(run, pass);
  if (meter != nullptr) pass.applied = meter->multipliers_of(run.set);
  project_by_strength(run, particles.position, pass, displacement);
}

void Substep::accelerate(Field& force, float implicit_step) const {
  const glm::vec3 gravity = model.world.gravity;
  for_each_chunk([&](Range range) { force_to_acceleration(range, particles, gravity, implicit_step, force); });
  for (const Range rows : model.topology->rotation_rows) {
    for (std::size_t i = rows.begin; i < rows.end; ++i)
      force[i] -= particles.position[i].w > 0 ? entry(gravity) : glm::vec4(0);
  }
}

void Substep::acceleration(Field& result, const Field& offset, const Field& speed, float elapsed) const {
  if (device != nullptr) return device->acceleration(result, offset, speed, elapsed);
  const Pose pose{particles.position.data(), offset.data()};
  surroundings.evaluate(model, {particles, pose, speed, time + elapsed, model.world.seed}, workers, result);
  for_each_run(elapsed, [&](const ElementRun& run) { add_forces(run, pose, speed, 1, result); });
  accelerate(result, 0);
  rigids.add_gyroscopic(offset, speed, result);
  if (liquid != nullptr) liquid->add_forces(*this, offset, speed, elapsed, result);
}

void Substep::outer_acceleration(Field& result, const Field& offset, const Field& speed, float elapsed,
                                 float implicit_step) const {
  if (device != nullptr) return device->outer_acceleration(result, offset, speed, elapsed, implicit_step);
  const Pose pose{particles.position.data(), offset.data()};
  surroundings.evaluate(model, {particles, pose, speed, time + elapsed, model.world.seed}, workers, result);
  accelerate(result, implicit_step);
  if (liquid != nullptr) liquid->add_projection(*this, result);
}

void Substep::predict() const {
  if (!model.has_outer_forces() && liquid == nullptr && device == nullptr) {
    for_each_chunk([&](Range range) { predict_fall(range, particles, model.world.gravity, h, displacement); });
    for (const Range rows : model.topology->rotation_rows) {
      for (std::size_t i = rows.begin; i < rows.end; ++i) displacement[i] = h * velocity[i];
    }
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
