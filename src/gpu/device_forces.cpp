#include "gpu/device_forces.h"

#include <fmt/format.h>

#include "gpu/glsl/formula_glsl.h"
#include "sim/forces/waves.h"
#include "sim/integrators/integrator.h"

namespace wobble::gpu {
namespace {

std::span<const glm::vec4> packed_waves(std::span<const Wave> waves, std::vector<glm::vec4>& packed) {
  packed.clear();
  for (const auto& [number, push, phase] : waves) packed.insert(packed.end(), {glm::vec4(number, phase), entry(push)});
  return packed;
}

}  // namespace

void DeviceForces::load() {
  formulas_.clear();
  for (const Force& force : island_.model().forces) {
    const auto* field = std::get_if<AccelerationField>(&force.law);
    formulas_.push_back(field != nullptr ? formula_glsl("acceleration", field->acceleration).value_or("") : "");
  }
  const auto is_load = [](const Force& force) { return std::holds_alternative<PointLoads>(force.law); };
  loaded_ = island_.model().topology->start.count > 0 && std::ranges::any_of(island_.model().forces, is_load);
  if (loaded_) {
    Field loads(island_.model().topology->start.count, glm::vec4(0));
    for (const Force& force : island_.model().forces) add_loads(island_.model(), force, 1, loads);
    island_.compute.replace(loads_, std::as_bytes(std::span(loads)));
  }
  flows_.clear();
  if (std::ranges::any_of(island_.model().sources, &SourceTraits::tracer)) load_tracers();
}

void DeviceForces::load_tracers() {
  const Model& model = island_.model();
  std::string sum;
  for (std::size_t index = 0; index < model.forces.size(); ++index) {
    const auto* flow = std::get_if<Flow>(&model.forces[index].law);
    if (flow == nullptr) continue;
    flows_ += formula_glsl(fmt::format("flow{}", index), flow->velocity).value_or("");
    sum += "  if (false";
    for (std::size_t source = 0; source < model.sources.size(); ++source)
      sum += model.forces[index].acts_on(source) ? fmt::format(" || source == {}u", source) : "";
    sum += fmt::format(") sum += flow{}(x, vec3(0), t);\n", index);
  }
  flows_ += "vec3 flow_at(uint source, vec3 x, float t) {\n  vec3 sum = vec3(0);\n" + sum + "  return sum;\n}\n";

  // The integrator's own method shows its tableau when it is given a flow that is 1 in one stage alone.
  const auto trace = model.solver.integrator->trace;
  for (int chosen = 0; chosen < 4; ++chosen) {
    stages_ = 0;
    const FlowSampler flow = [&](const glm::dvec3& /*offset*/, double elapsed) {
      nodes_[stages_] = static_cast<float>(elapsed);
      return glm::dvec3(stages_++ == chosen ? 1 : 0);
    };
    weights_[chosen] = static_cast<float>((trace != nullptr ? trace(flow, 1) : flow(glm::dvec3(0), 0)).x);
  }
}

void DeviceForces::drive_tracers() {
  if (flows_.empty()) return;
  island_.dispatch({"constraints.comp", "TRACERS", 0, flows_}, island_.active(),
                   {{"nodes", nodes_}, {"weights", weights_}, {"stages", stages_}, {"time", island_.substep().time}});
}

void DeviceForces::add_flow(const Force& force, const AmbientFlow& flow, double time) {
  const Topology& topology = *island_.model().topology;
  const std::array gusts = gusts_of(flow, time);
  for (const Argument& argument : Arguments{{"waves", packed_waves(gusts, waves_)},
                                            {"wave_count", flow.gust > 0 ? gusts.size() : 0},
                                            {"wind", flow.velocity},
                                            {"density", flow.density},
                                            {"drag", flow.drag},
                                            {"lift", flow.lift},
                                            {"skin_friction", flow.skin_friction}})
    island_.share(argument);
  for (const ElementSet& set : topology.aero_elements) {
    if (!force.acts_on(set.body)) continue;
    const BodyShape& body = topology.bodies[set.body];
    topology_.for_each_colour(island_, set, {"forces.comp", set.type.corners == Facet::corners ? "FACETS" : "SEGMENTS"},
                              {{"closed", body.closed}, {"radius", topology.start.radius[body.particles.begin]}});
  }
  if (island_.rows() > topology.start.count || std::ranges::any_of(topology.bodies, &BodyShape::is_loose))
    island_.dispatch({"forces.comp", "BALLS"}, island_.active());
}

void DeviceForces::add_field(std::size_t index, double time) {
  const auto add = [&](const char* name, Arguments arguments) {
    island_.dispatch({"forces.comp", name, 0, formulas_[index]}, island_.active(), arguments);
  };
  const Force& force = island_.model().forces[index];
  if (const auto* drag = std::get_if<Drag>(&force.law)) {
    add("DRAG", {{"strength", drag->coefficient}});
  } else if (const auto* vortex = std::get_if<Vortex>(&force.law)) {
    add("VORTEX", {{"center", vortex->center},
                   {"axis", vortex->axis},
                   {"strength", vortex->strength},
                   {"radius", vortex->radius},
                   {"pull", vortex->pull}});
  } else if (const auto* attractor = std::get_if<Attractor>(&force.law)) {
    add("ATTRACTOR", {{"center", attractor->center}, {"strength", attractor->strength}, {"radius", attractor->radius}});
  } else if (const auto* turbulence = std::get_if<Turbulence>(&force.law)) {
    add("TURBULENCE", {{"waves", packed_waves(waves_of(*turbulence, island_.model().world.seed, time), waves_)},
                       {"wave_count", turbulent_waves}});
  } else if (const auto* flow = std::get_if<AmbientFlow>(&force.law)) {
    add_flow(force, *flow, time);
  } else if (!formulas_[index].empty()) {
    add("FORMULA", {{"time", time}});
  }
}

void DeviceForces::evaluate(const Buffer& offset, const Buffer& speed, double time, Buffer& result) {
  const Model& model = island_.model();
  island_.zeroed(result);
  for (const Argument& argument : Arguments{{"offset", offset},
                                            {"speed", speed},
                                            {"force", result},
                                            {"targets", std::span<const std::uint32_t>(targets_)}})
    island_.share(argument);
  for (std::size_t index = 0; index < model.forces.size(); ++index) {
    targets_.fill(0);
    for (std::size_t source = 0; source < model.sources.size(); ++source)
      targets_[source / 32] |= (model.forces[index].acts_on(source) ? 1U : 0U) << source % 32;
    add_field(index, time);
  }
  targets_.fill(~0U);
  if (loaded_) island_.dispatch({"forces.comp", "LOADS"}, {0, model.topology->start.count}, {{"loads", loads_}});
}

}  // namespace wobble::gpu
