#include "scene/build_topology.h"

#include <fmt/format.h>

#include <cmath>

#include "scene/bodies/blueprint.h"
#include "scene/build_joints.h"
#include "scene/meshes/placed_mesh.h"
#include "sim/model/body_graph.h"
#include "sim/model/model.h"
#include "sim/model/plastic_offsets.h"
#include "sim/stepping/unit_rates.h"

namespace wobble {
namespace {

Blueprint blueprint_of(const Scene& scene, const Table& table, std::uint64_t seed) {
  if (table.type() == "rigid") return rigid_blueprint(scene, table);
  const Joints joints = joints_of(scene, table);
  if (table.gives("mesh")) {
    const PlacedMesh mesh = placed_mesh(scene, table);
    return table.type() == "cloth" ? mesh_cloth_blueprint(table, joints, mesh)
                                   : mesh_jelly_blueprint(table, joints, mesh);
  }
  if (table.type() == "rope") return rope_blueprint(scene, table, joints);
  if (table.type() == "cloth") return cloth_blueprint(table, joints);
  if (table.type() == "jelly") return jelly_blueprint(table, joints);
  return particles_blueprint(table, joints, seed);
}

void add_particles(Topology& topology, const Table& table, const Blueprint& body) {
  const std::size_t index = topology.bodies.size() - 1;
  for (const glm::vec3& rest : body.rest) topology.rest_position.push_back(entry(rest));
  const glm::dvec3 centre = centre_of(topology, index);
  const glm::dvec3 scale = topology.bodies[index].rigid ? glm::dvec3(1) : table.vector("start_scale");
  const glm::dvec3 velocity = table.vector("velocity");
  const glm::dvec3 spin = glm::radians(table.vector("spin"));
  const float radius = body.radii.empty() ? table.real("radius") : 0;
  const bool tracer = table.is_on("tracer");
  const bool held = table.is_on("held");
  for (std::size_t i = 0; i < body.rest.size(); ++i) {
    if (!(body.masses[i] > 1e-20F && body.masses[i] < 1e20F))
      table.fail("mass", "the body is too small for where it is, or too light, for single precision");
    const glm::dvec3 placed = body.start_positions()[i];
    const glm::dvec3 position = placed + (scale - 1.0) * (placed - centre);
    const glm::dvec3 own_velocity =
        velocity + (body.velocities.empty() ? glm::dvec3(0) : glm::dvec3(body.velocities[i]));
    topology.start.add({.position = position,
                        .velocity = held ? glm::dvec3(0) : own_velocity + glm::cross(spin, position - centre),
                        .mass = body.masses[i],
                        .radius = body.radii.empty() ? radius : body.radii[i],
                        .source = static_cast<Source>(index),
                        .driven = tracer || held});
    topology.bodies[index].mass += body.masses[i];
  }
  for (const RotationRow& row : body.rotations) {
    if (!(row.inertia > 1e-30 && row.inertia < 1e30))
      table.fail("mass", "the body is too small or too light for single precision");
    topology.rest_position.push_back(entry(row.rest));
    topology.start.add({.velocity = row.pinned ? glm::dvec3(0) : row.velocity,
                        .mass = static_cast<float>(row.inertia),
                        .source = static_cast<Source>(index),
                        .driven = row.pinned || tracer});
    set_exact_position(topology.start, topology.start.count - 1, row.start);
  }
}

void add_tie(Topology& topology, const Scene& scene, std::size_t index) {
  const Table& table = scene.all(Section::tie)[index];
  if (table.items("bodies").size() != 2) table.fail("bodies", "name two bodies, or the same one twice");
  std::array<Index, max_corners> ends{};
  for (std::size_t end = 0; end < 2; ++end) {
    const std::string& name = table.items("bodies")[end].text();
    const std::optional<TableId> body = scene.find(Section::body, name);
    if (!body) table.fail("bodies", fmt::format("no body is named \"{}\"", name));
    if (scene[*body].type() == "liquid")
      table.fail("bodies", fmt::format("\"{}\" is a liquid, which cannot be tied", name));
    const Range range = topology.bodies[body->index].particles;
    const auto particle = static_cast<std::size_t>(table.items("particles")[end].number());
    if (particle >= range.size())
      table.fail("particles",
                 fmt::format("\"{}\" has no particle {}; the last is {}", name, particle, range.size() - 1));
    ends[end] = static_cast<Index>(range.begin + particle);
  }
  const Index a = ends[0];
  const Index b = ends[1];
  if (a == b) table.fail("particles", "it joins a particle to itself");
  const auto length = static_cast<float>(table.optional_number("length").value_or(
      glm::distance(xyz(topology.start.position[a]), xyz(topology.start.position[b]))));
  topology.sets.push_back(make_element_set(type_of<Spring>, MaterialSlot::tie, topology.start.source[a],
                                           {make_element<Spring>(ends, {length})}));
  topology.sets.back().tie = index;
}

void add_body(Topology& topology, const Table& table, Blueprint body) {
  const auto first = static_cast<Index>(topology.start.count);
  if (first + body.rest.size() > max_particles)
    table.fail("resolution", fmt::format("the scene would pass the limit of {} particles", max_particles));
  const std::size_t index = topology.bodies.size();
  BodyShape& shape = topology.bodies.emplace_back(std::move(body.shape));
  shape.particles = {0, body.rest.size()};
  shape.rotation_count = body.rotations.size();
  if (!body.named_pins.empty()) shape.names = std::make_shared<const NamedParticles>(std::move(body.named_pins));
  shape.shift(first);
  add_particles(topology, table, body);

  Index attachments = 0;
  for (Pin& pin : shape.pins) {
    if (pin.joint != no_index) pin.attachment = attachments++;
    if (std::isnan(pin.place.x)) pin.place = xyz(topology.start.position[pin.particle]);
    topology.start.position[pin.particle].w = 0;
    topology.start.velocity[pin.particle] = glm::vec4(0);
  }
  for (auto& [type, slot, elements] : body.lists) {
    for (Element& element : elements) {
      for (Index& particle : element.particles) particle += first;
    }
    if (!elements.empty()) topology.sets.push_back(make_element_set(type, slot, index, std::move(elements)));
  }
  if (table.optional_number("pressure").value_or(0) > 0 && !shape.closed)
    table.fail("pressure", "gas needs a closed mesh, and this cloth has open edges");
  if (table.find("yield") != nullptr) assign_plastic_offsets(topology, topology, index);
  if (table.is_on("tethers")) shape.tethers = find_tethers(topology, index, body.flat_and_convex);
}

}  // namespace

glm::dvec3 centre_of(const Topology& topology, std::size_t body) {
  if (topology.whole) return centre_of(*topology.whole, body);
  const Range range = topology.bodies[body].particles;
  glm::dvec3 sum(0);
  for (std::size_t i = range.begin; i < range.end; ++i) sum += xyz(topology.rest_position[i]);
  return sum / std::max(static_cast<double>(range.size()), 1.0);
}

Topology build_topology(const Scene& scene) {
  Topology topology;
  const std::uint64_t seed = scene[Section::world].count("seed");
  for (const Table& table : scene.all(Section::body)) {
    if (table.type() == "liquid") {
      topology.bodies.push_back({.particles = {topology.start.count, topology.start.count}});
    } else {
      add_body(topology, table, blueprint_of(scene, table, seed + topology.bodies.size()));
    }
  }
  for (std::size_t tie = 0; tie < scene.all(Section::tie).size(); ++tie) add_tie(topology, scene, tie);
  finish_topology(topology);
  measure_unit_rates(topology);
  return topology;
}

}  // namespace wobble
