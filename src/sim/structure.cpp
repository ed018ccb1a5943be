#include "sim/structure.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <queue>

#include "sim/kernels/pointwise.h"

namespace wobble {
namespace {

struct Link {
  Index to;  // within the body
  float length;
};
using Graph = std::vector<std::vector<Link>>;

Graph graph_of(const Structure& structure, std::size_t body, bool with_diagonals) {
  const Range range = structure.bodies[body].particles;
  Graph graph(range.size());
  for (const ElementSet& set : structure.sets) {
    const bool diagonal = set.kind == ElementKind::spring && set.family == Family::shear;
    if (set.body != body || !(set.gauges_strain() || (diagonal && with_diagonals))) continue;
    for (const Element& spring : set.elements()) {
      const auto a = static_cast<Index>(spring.particles[0] - range.begin);
      const auto b = static_cast<Index>(spring.particles[1] - range.begin);
      graph[a].push_back({b, spring.rest[0]});
      graph[b].push_back({a, spring.rest[0]});
    }
  }
  return graph;
}

// Walks out from the pins, ring by ring. The edges between two rings carry all the mass beyond them.
float load_of(const Structure& structure, std::size_t body) {
  const BodyShape& shape = structure.bodies[body];
  const Graph graph = graph_of(structure, body, false);
  const auto mass = std::span(structure.start.mass).subspan(shape.particles.begin, graph.size());
  std::vector<int> depth(graph.size(), -1);
  std::vector<Index> ring;
  for (const Pin& pin : shape.pins) ring.push_back(static_cast<Index>(pin.particle - shape.particles.begin));
  const bool hangs = !ring.empty();
  if (!hangs) ring.push_back(0);

  double beyond = 0;
  for (std::size_t i = 0; i < graph.size(); ++i) beyond += graph[i].empty() ? 0 : mass[i];
  std::vector<std::pair<double, std::size_t>> loads;  // Each with its number of edges.
  std::size_t all_edges = 0;
  for (const std::vector<Link>& links : graph) all_edges += links.size();
  for (const Index i : ring) depth[i] = 0;
  for (int level = 0; !ring.empty(); ++level) {
    std::vector<Index> next;
    double support = 0;  // kg m
    std::size_t edges = 0;
    for (const Index i : ring) {
      beyond -= graph[i].empty() ? 0 : mass[i];
      for (const Link& link : graph[i]) {
        if (depth[link.to] < 0) {
          depth[link.to] = level + 1;
          next.push_back(link.to);
        }
        const float lighter = level == 0 ? mass[link.to] : std::min(mass[i], mass[link.to]);
        if (depth[link.to] <= level) continue;
        support += static_cast<double>(lighter) * link.length;
        ++edges;
      }
    }
    if (support > 0) loads.emplace_back(beyond / support, edges);
    ring = std::move(next);
  }
  if (loads.empty()) return 0;
  std::ranges::sort(loads, std::greater());
  // A loose body seldom hangs from one corner, so its worst rings are passed over.
  if (!hangs) return static_cast<float>(loads[loads.size() / 4].first);
  // So are the few edges round a single pin of a fine cloth: up to one in 200, of those beyond the first 8,000.
  std::size_t spared =
      structure.bodies[body].triangles.empty() ? 0 : (std::max<std::size_t>(all_edges / 2, 8000) - 8000) / 200;
  auto worst = loads.begin();
  for (; worst + 1 != loads.end() && worst->second <= spared; ++worst) spared -= worst->second;
  return static_cast<float>(worst->first);
}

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

std::vector<Tether> find_tethers(const Structure& structure, std::size_t body, bool flat_and_convex) {
  const BodyShape& shape = structure.bodies[body];
  const auto first = static_cast<Index>(shape.particles.begin);
  const Graph graph = graph_of(structure, body, true);
  std::vector<Tether> tethers(graph.size(), {.length = std::numeric_limits<float>::infinity()});
  using Reached = std::pair<float, Index>;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> frontier;
  for (const Pin& pin : shape.pins) {
    tethers[pin.particle - first] = {pin.particle, pin.particle, 0};
    frontier.emplace(0.0F, pin.particle - first);
  }
  while (!frontier.empty()) {
    const auto [length, from] = frontier.top();
    frontier.pop();
    if (length > tethers[from].length) continue;
    for (const Link& link : graph[from]) {
      if (length + link.length >= tethers[link.to].length) continue;
      tethers[link.to] = {first + link.to, tethers[from].pin, length + link.length};
      frontier.emplace(length + link.length, link.to);
    }
  }
  std::erase_if(tethers, [](const Tether& tether) { return tether.particle == tether.pin; });
  if (flat_and_convex) {
    // A path along edges zigzags; on a flat sheet the straight line is the true distance.
    for (Tether& tether : tethers) {
      tether.length =
          glm::distance(xyz(structure.rest_position[tether.particle]), xyz(structure.rest_position[tether.pin]));
    }
  }
  return tethers;
}

}  // namespace wobble
