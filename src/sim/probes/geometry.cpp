#include "sim/probes/geometry.h"

#include <map>
#include <numbers>

#include "sim/forces/couples.h"

namespace wobble {
namespace {

template <class Visit>
void for_each_row_of(const Model& model, const State& state, const ProbePoint& point, const Visit& visit) {
  if (point.source >= model.bodies.size() || model.is_liquid(point.source)) {
    for (std::size_t i = state.first_emitted(); i < state.particles.count; ++i) {
      if (state.particles.source[i] == point.source) visit(i);
    }
    return;
  }
  const Range own = model.topology->bodies[point.source].particles;
  for (const Index particle : point.particles) visit(own.begin + particle);
  for (std::size_t i = own.begin; point.particles.empty() && i < own.end; ++i) visit(i);
}

// The row of its centre, if the point is on a rigid body.
std::optional<std::size_t> rigid_centre(const Model& model, const ProbePoint& point) {
  if (point.source >= model.bodies.size() || !model.topology->bodies[point.source].rigid) return std::nullopt;
  return model.topology->bodies[point.source].particles.begin;
}

}  // namespace

std::optional<PointMotion> motion_of(const Model& model, const State& state, const ProbePoint& point) {
  if (point.source == no_index) return PointMotion{point.place};
  const Particles& particles = state.particles;
  PointMotion sum;
  for_each_row_of(model, state, point, [&](std::size_t i) {
    const double mass = particles.mass[i];
    sum = {sum.place + mass * exact_position(particles, i), sum.velocity + mass * glm::dvec3(particles.velocity[i]),
           sum.mass + mass};
  });
  if (sum.mass == 0) return std::nullopt;
  sum = {sum.place / sum.mass, sum.velocity / sum.mass, sum.mass};
  if (const std::optional<std::size_t> centre = rigid_centre(model, point)) {
    const glm::dvec3 arm = orientation_of(particles, *centre) * point.place;
    sum.place += arm;
    sum.velocity += glm::cross(glm::dvec3(particles.velocity[*centre + 1]), arm);
  }
  return sum;
}

glm::dvec3 spin_of(const Model& model, const State& state, const ProbePoint& point) {
  const Particles& particles = state.particles;
  if (const std::optional<std::size_t> centre = rigid_centre(model, point)) return xyz(particles.velocity[*centre + 1]);
  const PointMotion whole = motion_of(model, state, point).value_or(PointMotion());
  MassDistribution distribution;
  glm::dvec3 momentum(0);
  for_each_row_of(model, state, point, [&](std::size_t i) {
    const glm::dvec3 arm = exact_position(particles, i) - whole.place;
    distribution.add(particles.mass[i], arm);
    momentum += glm::cross(arm, double{particles.mass[i]} * glm::dvec3(particles.velocity[i]));
  });
  if (point.particles.size() == 1 && !particles.spin.empty())
    return xyz(particles.spin[model.topology->bodies[point.source].particles.begin + point.particles[0]]);
  return distribution.turn_from(momentum);
}

std::optional<double> angle_of(const Model& model, const State& state, const Probe& probe, double near) {
  double angle = 0;
  if (const std::optional<std::size_t> centre = rigid_centre(model, probe.point); centre && probe.own_turn) {
    const std::optional<RigidPose>& joined = model.bodies[probe.point.source].joined_at;
    const glm::dquat start = joined ? glm::quat_cast(joined->axes) : orientation_of(model.topology->start, *centre);
    const glm::dquat turn = orientation_of(state.particles, *centre) * glm::conjugate(start);
    angle = 2 * std::atan2(glm::dot(glm::dvec3(turn.x, turn.y, turn.z), probe.axis), turn.w);
  } else {
    const std::optional<PointMotion> tip = motion_of(model, state, probe.point);
    const std::optional<PointMotion> vertex = motion_of(model, state, probe.other);
    if (!tip || !vertex) return std::nullopt;
    const glm::dvec3 arm = tip->place - vertex->place;
    angle = std::atan2(glm::dot(arm, glm::cross(probe.axis, probe.zero)), glm::dot(arm, probe.zero));
  }
  return near + std::remainder(angle - near, 2 * std::numbers::pi);
}

// Each particle is spread over a spacing to either side, which makes the layers of a lattice add up evenly. The surface
// is where that density has fallen to half.
std::optional<double> level_at(const Model& model, const State& state, const glm::dvec3& place) {
  constexpr int samples = 8;  // in a spacing
  const glm::dvec3 up = direction_or(-glm::dvec3(model.world.gravity), {0, 1, 0});
  const double spacing = model.liquid_spacing;
  std::map<std::int64_t, double> densities;
  for (std::size_t i = state.first_emitted(); i < state.particles.count; ++i) {
    const glm::dvec3 own = xyz(state.particles.position[i]);
    const glm::dvec3 aside = glm::cross(own - place, up) / (3 * spacing);
    const double weight = 1 - glm::dot(aside, aside);
    if (!(weight > 0) || !model.is_liquid(state.particles.source[i])) continue;
    const double height = samples * glm::dot(own, up) / spacing;
    for (std::int64_t k = std::llround(height) - samples; k <= std::llround(height) + samples; ++k)
      densities[k] += weight * std::max(1 - std::abs(static_cast<double>(k) - height) / samples, 0.0);
  }
  if (densities.empty()) return std::nullopt;
  auto [k, bulk] = *std::ranges::max_element(densities, {}, &std::pair<const std::int64_t, double>::second);
  std::int64_t top = k;
  while (densities[top + 1] > bulk / 2) ++top;
  return (static_cast<double>(top) + (densities[top] - bulk / 2) / (densities[top] - densities[top + 1])) * spacing /
         samples;
}

}  // namespace wobble
