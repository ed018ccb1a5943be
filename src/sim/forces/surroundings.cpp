#include "sim/forces/surroundings.h"

#include "sim/forces/ambient_flow.h"
#include "sim/forces/couples.h"
#include "sim/forces/gas.h"
#include "sim/forces/gravitation.h"

namespace wobble {
namespace {

bool moves(const Force& force) {
  const auto* attractor = std::get_if<Attractor>(&force.law);
  return attractor != nullptr && attractor->path;
}

void add_typed_field(const Force& force, VectorExpression& acceleration, const Stage& stage, Field& result) {
  const Particles& particles = stage.particles;
  for (std::size_t i = 0; i < particles.count; ++i) {
    if (particles.position[i].w == 0 || !force.acts_on(particles.source[i])) continue;
    const glm::dvec3 position = glm::dvec3(stage.pose.position[i]) + glm::dvec3(stage.pose.offset[i]);
    result[i] += particles.mass[i] * entry(acceleration({position, xyz(stage.velocity[i]), stage.time}));
  }
}

}  // namespace

float Surroundings::factor_of(const PointLoads& loads, double time) {
  return loads.factor ? static_cast<float>(expressions_[*loads.factor]({.time = time}).x) : 1;
}

// Those that are not worked out a chunk at a time.
void Surroundings::add_whole(const Model& model, const Force& force, const Stage& stage, Field& result) {
  if (std::holds_alternative<AmbientFlow>(force.law)) {
    add_flow_force(model, force, stage, flow_, result);
  } else if (const auto* field = std::get_if<AccelerationField>(&force.law)) {
    add_typed_field(force, expressions_[field->acceleration], stage, result);
  } else if (const auto* loads = std::get_if<PointLoads>(&force.law)) {
    add_loads(model, force, factor_of(*loads, stage.time), result);
  } else if (std::holds_alternative<Gravitation>(force.law)) {
    add_gravitation(model, force, stage, result);
  } else if (moves(force)) {
    add_field_force({std::get<Attractor>(force.law).at(stage.time, expressions_), force.targets}, stage,
                    {0, stage.particles.count}, result);
  }
}

// No other force acts on a rotation's row.
void Surroundings::add_torques(const Model& model, const Force& force, const Stage& stage, Field& result) {
  const auto* loads = std::get_if<PointLoads>(&force.law);
  if (loads == nullptr || loads->torque == glm::vec3(0)) return;
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    if (force.acts_on(body))
      add_couple(model.topology->bodies[body], stage, factor_of(*loads, stage.time) * loads->torque, result);
  }
}

void Surroundings::evaluate(const Model& model, const Stage& stage, Workers& workers, Field& result) {
  result.resize(stage.particles.position.size());
  model.topology->schedule.for_each_chunk(workers, stage.particles.count, [&](std::size_t, Range range) {
    std::fill_n(&result[range.begin], range.size(), glm::vec4(0));
    for (const Force& force : model.forces) {
      if (!moves(force)) add_field_force(force, stage, range, result);
    }
  });
  add_gas_force(model, stage, result);
  for (const Force& force : model.forces) add_whole(model, force, stage, result);
  for (const Range rows : model.topology->rotation_rows) std::fill_n(&result[rows.begin], rows.size(), glm::vec4(0));
  for (const Force& force : model.forces) add_torques(model, force, stage, result);
}

void Surroundings::evaluate(const Model& model, const Force& force, const Stage& stage, Field& result) {
  result.assign(stage.particles.position.size(), glm::vec4(0));
  if (!moves(force)) add_field_force(force, stage, {0, stage.particles.count}, result);
  add_whole(model, force, stage, result);
  for (const Range rows : model.topology->rotation_rows) std::fill_n(&result[rows.begin], rows.size(), glm::vec4(0));
  add_torques(model, force, stage, result);
}

void add_loads(const Model& model, const Force& force, float factor, Field& result) {
  const auto* loads = std::get_if<PointLoads>(&force.law);
  for (std::size_t body = 0; loads != nullptr && body < model.bodies.size(); ++body) {
    const BodyShape& shape = model.topology->bodies[body];
    if (!force.acts_on(body) || model.is_liquid(body)) continue;
    // The copies that tearing makes carry none, so that the total stays.
    for (auto i = static_cast<Index>(shape.particles.begin); loads->listed.empty() && i < shape.particles.end; ++i) {
      if (shape.particles.begin + shape.origin_of(i) == i) result[i] += factor * entry(loads->on_all);
    }
    for (const auto& [particle, load] : loads->listed) result[shape.particles.begin + particle] += factor * entry(load);
  }
}

glm::dvec3 flow_at(const Model& model, ExpressionCache& expressions, std::size_t source, const glm::dvec3& position,
                   double time) {
  glm::dvec3 sum(0);
  for (const Force& force : model.forces) {
    const auto* flow = std::get_if<Flow>(&force.law);
    if (flow != nullptr && force.acts_on(source))
      sum += expressions[flow->velocity]({.position = position, .time = time});
  }
  return sum;
}

}  // namespace wobble
