#include "io/snapshot_clay.h"

#include <glm/matrix.hpp>

#include "sim/elements/traits.h"

namespace wobble {
namespace {

using HWY_NAMESPACE::Vector;

// Ten numbers for each of a cell's five tetrahedra came first, and then the cells in the order that they have now.
constexpr std::size_t tetrahedra_floats = 50;
constexpr std::size_t shape_floats = type_of<CellShape>.constants;

glm::vec3 plain_vector(const Vector<float>& v) { return {v.x, v.y, v.z}; }
Vector<float> lane_vector(const glm::vec3& v) { return {v.x, v.y, v.z}; }

// The flow turned each slope by one matrix, which the slopes times the edges at rest give back.
Element flowed_shape(Element cell, const float* old, const Topology& whole, const BodyShape& body, std::size_t number) {
  RestOf<CellShape> before;
  std::memcpy(&before, old, sizeof before);
  const auto rest = [&](std::size_t k) {
    return xyz(whole.rest_position[whole.bodies[number].particles.begin + body.origin_of(cell.particles[k])]);
  };
  glm::mat3 flow(0);
  for (std::size_t k = 1; k < 8; ++k) flow += glm::outerProduct(plain_vector(before.slopes[k - 1]), rest(k) - rest(0));
  RestOf<CellShape> shape = rest_of<CellShape>(cell);
  for (Vector<float>& slope : shape.slopes) slope = lane_vector(flow * plain_vector(slope));
  return make_element<CellShape>(cell.particles, shape);
}

// A cell keeps the warp that it has.
Element flowed_warps(Element cell, const Field& position) {
  HWY_NAMESPACE::Edges<float, 8> edges;
  for (std::size_t k = 1; k < 8; ++k)
    edges[k - 1] = lane_vector(position[cell.particles[k]] - position[cell.particles[0]]);
  const auto [axes, warps] = HWY_NAMESPACE::modes_of(edges);
  const glm::mat3 inverse =
      glm::inverse(glm::mat3(plain_vector(axes[0]), plain_vector(axes[1]), plain_vector(axes[2])));
  RestOf<Hourglass> rest = rest_of<Hourglass>(cell);
  for (std::size_t k = 0; k < warps.size(); ++k) {
    if (const glm::vec3 warp = inverse * plain_vector(warps[k]); glm::length(warp) < 1)
      rest.warps[k] = lane_vector(warp);
  }
  return make_element<Hourglass>(cell.particles, rest);
}

}  // namespace

void migrate_plastic_rest(const Model& model, State& state) {
  const Topology& topology = *model.topology;
  if (state.particles.count < topology.start.count) return;
  for (std::size_t number = 0; number < std::min(state.plastic_rest.size(), topology.bodies.size()); ++number) {
    const BodyShape& body = topology.bodies[number];
    const std::span sets = sets_of(topology, number);
    const std::size_t cells = body.plastic_size / (shape_floats + type_of<Hourglass>.constants);
    const std::vector<float>& old = state.plastic_rest[number];
    if (cells == 0 || sets[0].type.kind != ElementKind::cell_shape ||
        old.size() != cells * (tetrahedra_floats + shape_floats))
      continue;
    std::vector<float> plastic_rest(body.plastic_size);
    for (const ElementSet& set : sets) {
      for (std::size_t lane = 0; lane < set.plastic_offsets.size(); ++lane) {
        const Index place = set.plastic_offsets[lane];
        if (place == no_index) continue;
        const Element built = set.element(lane / batch_width, lane % batch_width);
        const Element flowed = set.type.kind == ElementKind::hourglass
                                   ? flowed_warps(built, state.particles.position)
                                   : flowed_shape(built, &old[cells * tetrahedra_floats + place],
                                                  topology.whole ? *topology.whole : topology, body, number);
        std::copy_n(flowed.constants.begin(), set.type.constants, &plastic_rest[place]);
      }
    }
    state.plastic_rest[number] = std::move(plastic_rest);
  }
}

}  // namespace wobble
