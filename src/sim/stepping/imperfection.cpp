#include "sim/stepping/imperfection.h"

#include <glm/matrix.hpp>

#include "sim/core/random.h"
#include "sim/kernels/elastic.h"

namespace wobble {
namespace {

// A cloth's plane, or a rope's line.
struct Flat {
  glm::mat3 sideways;  // Projects onto the directions that leave it.
  float edge;          // m
};

std::optional<Flat> flat_of(const BodyShape& body, const Field& position) {
  const auto at = [&](std::size_t i) { return xyz(position[i] - position[body.particles.begin]); };
  Flat flat{};
  // The longest lines through it give its direction best.
  glm::vec3 along(0);
  for (std::size_t i = body.particles.begin; i < body.particles.end; i += 1 + body.particles.size() / 16) {
    if (glm::length(at(i)) > glm::length(along)) along = at(i);
  }
  glm::vec3 normal(0);
  for (std::size_t i = body.particles.begin; i < body.particles.end; i += 1 + body.particles.size() / 37) {
    if (glm::length(glm::cross(along, at(i))) > 1.01F * glm::length(normal)) normal = glm::cross(along, at(i));
  }
  const bool rope = body.kind == BodyKind::rope;
  const glm::vec3 axis = glm::normalize(rope ? along : normal);
  flat.sideways = rope ? glm::mat3(1) - glm::outerProduct(axis, axis) : glm::outerProduct(axis, axis);
  flat.edge = rope ? body.size / static_cast<float>(body.segments.size())
                   : std::sqrt(2 * body.area / static_cast<float>(body.triangles.size()));
  for (std::size_t i = body.particles.begin; i < body.particles.end; ++i) {
    if (!(glm::length(flat.sideways * at(i)) < tuning::tolerated_shift * flat.edge)) return std::nullopt;
  }
  return flat;
}

bool is_shortened(const Model& model, const State& state, std::size_t body) {
  StrainSum strain;
  for (const ElementSet& set : sets_of(*model.topology, body)) {
    if (set.type.kind == ElementKind::triangle_stretch && model.material_of(set).rest_scale > 1) return true;
    if (set.measures_strain()) add_strain(model.run_of(set, state.time), state.particles.position, strain);
  }
  return strain.largest_compression > 100 * std::numeric_limits<float>::epsilon();  // Less may be rounding.
}

}  // namespace

void add_imperfections(const Model& model, State& state) {
  Particles& particles = state.particles;
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    const BodyShape& shape = model.topology->bodies[body];
    if (shape.kind != BodyKind::rope && shape.kind != BodyKind::cloth) continue;
    const std::optional<Flat> flat = flat_of(shape, particles.position);
    if (!flat || !is_shortened(model, state, body)) continue;

    const float speed = tuning::imperfection * flat->edge / static_cast<float>(model.solver.frame_rate);
    const auto push = [&](std::size_t i) {
      return speed * flat->sideways * glm::vec3(Random(model.world.seed, ~2ULL, i - shape.particles.begin).direction());
    };
    glm::vec4 sum(0);
    for (std::size_t i = shape.particles.begin; i < shape.particles.end; ++i) {
      if (particles.position[i].w > 0) sum += particles.mass[i] * glm::vec4(push(i), 1);
    }
    for (std::size_t i = shape.particles.begin; i < shape.particles.end; ++i) {
      if (particles.position[i].w > 0) particles.velocity[i] += entry(push(i) - xyz(sum) / sum.w);
    }
  }
}

}  // namespace wobble
