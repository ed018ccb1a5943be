#include "sim/probes/stress.h"

#include "sim/core/trace.h"
#include "sim/integrators/substep.h"
#include "sim/kernels/element_response.h"

namespace wobble {
namespace {

double von_mises(const glm::dmat3& stress) {
  const glm::dmat3 deviator = (stress + glm::transpose(stress)) / 2.0 - glm::dmat3(trace_of(stress) / 3);
  return std::sqrt(1.5 * (glm::dot(deviator[0], deviator[0]) + glm::dot(deviator[1], deviator[1]) +
                          glm::dot(deviator[2], deviator[2])));
}

// The volume or the area that each particle stands for.
void add_shares(const BodyShape& body, const Field& rest, std::vector<double>& shares) {
  for (const SolidCell& cell : body.cells) {
    for (const Index corner : cell) shares[corner] += body.measure / (8 * static_cast<double>(body.cells.size()));
  }
  for (const Triangle& triangle : std::span(body.triangles).first(body.is_solid() ? 0 : body.triangles.size())) {
    const float area = glm::length(glm::cross(xyz(rest[triangle[1]] - rest[triangle[0]]),
                                              xyz(rest[triangle[2]] - rest[triangle[0]]))) /
                       2;
    for (const Index corner : triangle) shares[corner] += area / 3;
  }
}

}  // namespace

std::optional<StressKind> stress_kind_of(const BodyShape& body) {
  if (body.rigid || body.kind == BodyKind::particles) return std::nullopt;
  if (body.is_solid()) return StressKind::solid;
  return body.kind == BodyKind::cloth ? StressKind::sheet : StressKind::tension;
}

// An element's stress times its volume is minus the sum of (place ⊗ force) over its corners, which is the virial.
Stresses stresses_of(const Model& model, const State& state) {
  const Topology& topology = *model.topology;
  Stresses stresses{std::vector<float>(topology.start.count), std::vector<std::vector<float>>(topology.bodies.size())};
  std::vector<glm::dmat3> virials(topology.start.count, glm::dmat3(0));
  std::vector<double> shares(topology.start.count);
  PlasticRest plastic_rest;
  plastic_rest.load(model, state);
  for (const ElementSet& set : topology.sets) {
    const ElementRun run = plastic_rest.run_of(model, set, state.time);
    const bool in_line = stress_kind_of(topology.bodies[set.body]) == StressKind::tension;
    if (set.slot == MaterialSlot::tie || set.type.bends ||
        (in_line ? !set.measures_strain() : run.material.stiffness == 0))
      continue;
    for_each_element(set, run.batches, [&](std::size_t element) {
      const CornerVectors places =
          at_corners(set, element, [&](Index row) { return exact_position(state.particles, row); });
      const ElementResponse response = response_of(run, element, places);
      const double tension = run.material.stiffness * response.value;
      glm::dmat3 virial(0);
      for (std::size_t k = 1; k < set.type.corners; ++k)
        virial += glm::outerProduct(places[k] - places[0], tension * response.gradient[k]);
      for (std::size_t k = 0; k < set.type.corners; ++k) {
        const Index row = corner_of(set, element, k);
        virials[row] += virial / static_cast<double>(set.type.corners);
        if (!in_line) continue;
        stresses.particles[row] += static_cast<float>(tension);
        ++shares[row];
      }
      if (in_line) stresses.largest[0] = std::max(stresses.largest[0], static_cast<float>(std::abs(tension)));
      if (topology.bodies[set.body].is_loose()) stresses.springs[set.body].push_back(static_cast<float>(tension));
    });
  }
  for (const BodyShape& body : topology.bodies) {
    const std::optional<StressKind> kind = stress_kind_of(body);
    add_shares(body, topology.rest_position, shares);
    for (std::size_t i = body.particles.begin; kind && i < body.particles.end; ++i) {
      if (shares[i] == 0) continue;
      stresses.particles[i] =
          static_cast<float>((kind == StressKind::tension ? stresses.particles[i] : von_mises(virials[i])) / shares[i]);
      float& largest = stresses.largest[static_cast<std::size_t>(*kind)];
      largest = std::max(largest, stresses.particles[i]);
    }
  }
  return stresses;
}

}  // namespace wobble
