#include "scene/build_structure.h"

#include <fmt/core.h>

#include <cmath>

#include "scene/bodies/blueprint.h"
#include "sim/model.h"

namespace wobble {
namespace {

Blueprint blueprint_of(const Table& table, std::uint64_t seed) {
  if (table.type() == "rope") return rope_blueprint(table);
  if (table.type() == "cloth") return cloth_blueprint(table);
  if (table.type() == "jelly") return jelly_blueprint(table);
  return particles_blueprint(table, seed);
}

void add_particles(Structure& structure, const Table& table, const Blueprint& body) {
  const std::size_t index = structure.bodies.size() - 1;
  for (const glm::vec3& rest : body.rest) structure.rest_position.push_back(entry(rest));
  const glm::dvec3 centre = centre_of(structure, index);
  const glm::dvec3 scale = table.vector("start_scale");
  const glm::dvec3 velocity = table.vector("velocity");
  const glm::dvec3 spin = glm::radians(table.vector("spin"));
  const float radius = table.real("radius");
  const bool tracer = table.flag("tracer");
  for (std::size_t i = 0; i < body.rest.size(); ++i) {
    if (!(body.masses[i] > 1e-20F && body.masses[i] < 1e20F))
      table.fail("mass", "the body is too small for where it is, or too light, for single precision");
    const glm::dvec3 placed = body.start_positions()[i];
    const glm::dvec3 position = placed + (scale - 1.0) * (placed - centre);
    structure.start.add({.position = position,
                         .velocity = velocity + glm::cross(spin, position - centre) +
                                     (body.velocities.empty() ? glm::dvec3(0) : glm::dvec3(body.velocities[i])),
                         .mass = body.masses[i],
                         .radius = body.radii.empty() ? radius : body.radii[i],
                         .source = static_cast<Source>(index),
                         .driven = tracer});
    structure.bodies[index].mass += body.masses[i];
  }
}

void shift_indices(BodyShape& shape, Index first) {
  for (Triangle& triangle : shape.triangles) {
    for (Index& corner : triangle) corner += first;
  }
  for (auto& [a, b] : shape.segments) a += first, b += first;
  for (auto& [behind, ahead] : shape.headings) behind += first, ahead += first;
  for (Pin& pin : shape.pins) pin.particle += first;
}

void add_body(Structure& structure, const Table& table, Blueprint body) {
  const auto first = static_cast<Index>(structure.start.count);
  if (first + body.rest.size() > max_particles)
    table.fail("resolution", fmt::format("the scene would pass the limit of {} particles", max_particles));
  const std::size_t index = structure.bodies.size();
  BodyShape& shape = structure.bodies.emplace_back(std::move(body.shape));
  shape.particles = {first, first + body.rest.size()};
  shift_indices(shape, first);
  add_particles(structure, table, body);

  for (Pin& pin : shape.pins) {
    if (std::isnan(pin.place.x)) pin.place = xyz(structure.start.position[pin.particle]);
    structure.start.position[pin.particle].w = 0;
    structure.start.velocity[pin.particle] = glm::vec4(0);
  }
  for (auto& [kind, family, elements] : body.lists) {
    for (Element& element : elements) {
      for (Index& particle : element.particles) particle += first;
    }
    if (!elements.empty()) structure.sets.push_back(make_element_set(kind, family, index, std::move(elements)));
  }
  if (table.flag("tethers")) shape.tethers = find_tethers(structure, index, body.flat_and_convex);
}

}  // namespace

glm::dvec3 centre_of(const Structure& structure, std::size_t body) {
  const Range range = structure.bodies[body].particles;
  glm::dvec3 sum(0);
  for (std::size_t i = range.begin; i < range.end; ++i) sum += xyz(structure.rest_position[i]);
  return sum / static_cast<double>(range.size());
}

Structure build_structure(const Scene& scene) {
  Structure structure;
  const std::uint64_t seed = scene[Section::world].count("seed");
  for (const Table& table : scene.all(Section::body))
    add_body(structure, table, blueprint_of(table, seed + structure.bodies.size()));
  finish_structure(structure);
  return structure;
}

}  // namespace wobble
