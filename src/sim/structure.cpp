#include "sim/structure.h"

#include <algorithm>

#include "sim/body_graph.h"
#include "sim/kernels/pointwise.h"

namespace wobble {
namespace {

void add_skins(Structure& structure, std::size_t body) {
  const BodyShape& shape = structure.bodies[body];
  std::vector<Element> facets;
  for (const auto& [a, b, c] : shape.triangles) facets.push_back({.particles = {a, b, c}});
  std::vector<Element> segments;
  for (const auto& [a, b] : shape.segments) segments.push_back({.particles = {a, b}});
  if (!facets.empty())
    structure.skins.push_back(make_element_set(ElementKind::facet, Family::gauge, body, std::move(facets)));
  if (!segments.empty())
    structure.skins.push_back(make_element_set(ElementKind::spring, Family::gauge, body, std::move(segments)));
}

void measure_rates(Structure& structure) {
  const std::size_t size = structure.start.position.size();
  const Field no_offset(size, glm::vec4(0));
  const Material unit{.stiffness = 1};
  BlockField blocks;
  blocks.clear(size);
  for (ElementSet& set : structure.sets) {
    const Range body =
        set.family == Family::tie ? Range{0, structure.start.count} : structure.bodies[set.body].particles;
    const Range range{body.begin / batch_width * batch_width, body.end};
    const auto corners = static_cast<float>(layout_of(set.kind).corners);
    add_hessian_blocks({set, {0, set.batches.size()}, unit, {}}, {structure.rest_position.data(), no_offset.data()},
                       {corners, corners}, blocks);
    set.unit_rate = largest_block_rate(range, structure.start, blocks);
    std::fill_n(&blocks.diagonal[body.begin], body.size(), glm::vec4(0));
    std::fill_n(&blocks.off[body.begin], body.size(), glm::vec4(0));
  }
}

}  // namespace

void BodyShape::shift(Index by) {
  particles = {particles.begin + by, particles.end + by};
  for (Triangle& triangle : triangles) {
    for (Index& corner : triangle) corner += by;
  }
  for (auto& [a, b] : segments) a += by, b += by;
  for (auto& [behind, ahead] : headings) behind += by, ahead += by;
  for (Pin& pin : pins) pin.particle += by;
  for (Tether& tether : tethers) tether.particle += by, tether.pin += by;
}

void arrange_structure(Structure& structure) {
  structure.start.resize(structure.start.count);
  structure.rest_position.resize(structure.start.position.size(), glm::vec4(0));
  structure.schedule = make_schedule(structure.sets, structure.start.count);
  structure.skins.clear();
  for (std::size_t body = 0; body < structure.bodies.size(); ++body) add_skins(structure, body);
}

void finish_structure(Structure& structure) {
  arrange_structure(structure);
  const Field& rest = structure.rest_position;
  for (std::size_t body = 0; body < structure.bodies.size(); ++body) {
    BodyShape& shape = structure.bodies[body];
    shape.load = load_of(structure, body);
    if (shape.closed) shape.volume = static_cast<float>(enclosed_volume(shape, rest.data()));
    for (const auto& [a, b, c] : shape.triangles)
      shape.area += glm::length(glm::cross(xyz(rest[b] - rest[a]), xyz(rest[c] - rest[a]))) / 2;
  }
  measure_rates(structure);
  // A solid is held up by contact, which a thread knows nothing of.
  for (ElementSet& set : structure.sets) {
    const BodyShape& shape = structure.bodies[set.body];
    if (set.kind != ElementKind::spring || set.family != Family::stretch || shape.solid || shape.is_loose()) continue;
    const std::vector<ThreadSet> threads = find_threads(set, rest, structure.start.position, shape.triangles.empty());
    structure.threads.insert(structure.threads.end(), threads.begin(), threads.end());
    set.in_threads = !threads.empty();
  }
}

double enclosed_volume(const BodyShape& body, const glm::vec4* position, const glm::vec4* offset) {
  const auto at = [&](Index i) {
    return xyz(position[i] - position[body.particles.begin] + (offset != nullptr ? offset[i] : glm::vec4(0)));
  };
  double sum = 0;
  for (const auto& [a, b, c] : body.triangles) sum += glm::dot(at(a), glm::cross(at(b) - at(a), at(c) - at(a)));
  return sum / 6;
}

}  // namespace wobble
