#include "sim/model/body_graph.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <queue>

#include "sim/elements/traits.h"

namespace wobble {
namespace {

struct GraphLink {
  Index to;  // within the body
  float length;
};

using Graph = std::vector<std::vector<GraphLink>>;

Graph graph_of(const Topology& topology, std::size_t body, bool with_diagonals) {
  const Range range = topology.bodies[body].particles;
  Graph graph(range.size());
  for (const ElementSet& set : sets_of(topology, body)) {
    const bool diagonal = set.type.kind == ElementKind::spring && set.slot == MaterialSlot::shear;
    if (!set.measures_strain() && !(diagonal && with_diagonals)) continue;
    for (const Element& spring : set.elements()) {
      const auto a = static_cast<Index>(spring.particles[0] - range.begin);
      const auto b = static_cast<Index>(spring.particles[1] - range.begin);
      graph[a].push_back({b, rest_of<Spring>(spring).length});
      graph[b].push_back({a, rest_of<Spring>(spring).length});
    }
  }
  return graph;
}

// Walks out from the first ring. The edges between two rings carry all the mass beyond them. Returns that mass, and
// adds each ring's load.
double walk_rings(const Graph& graph, std::span<const float> mass, std::vector<Index> ring, std::vector<int>& depth,
                  std::vector<double>& loads) {
  std::vector<std::array<double, 2>> rings;  // The mass up to each in kg, and its support in kg m.
  double reached = 0;
  for (const Index i : ring) depth[i] = 0;
  for (int level = 0; !ring.empty(); ++level) {
    std::vector<Index> next;
    double support = 0;
    for (const Index i : ring) {
      reached += mass[i];
      for (const GraphLink& link : graph[i]) {
        if (depth[link.to] < 0) {
          depth[link.to] = level + 1;
          next.push_back(link.to);
        }
        const float lighter = level == 0 ? mass[link.to] : std::min(mass[i], mass[link.to]);
        if (depth[link.to] > level) support += static_cast<double>(lighter) * link.length;
      }
    }
    if (support > 0) rings.push_back({reached, support});
    ring = std::move(next);
  }
  for (const auto& [within, support] : rings) loads.push_back((reached - within) / support);
  return reached;
}

}  // namespace

// With no pins, it is that of the heaviest piece, hung from its first particle. It seldom does hang so, so its median
// ring counts.
float hanging_load_of(const Topology& topology, std::size_t body) {
  const BodyShape& shape = topology.bodies[body];
  const Graph graph = graph_of(topology, body, false);
  const auto mass = std::span(topology.start.mass).subspan(shape.particles.begin, graph.size());
  std::vector<int> depth(graph.size(), -1);
  std::vector<Index> pinned;
  for (const Pin& pin : shape.pins) pinned.push_back(static_cast<Index>(pin.particle - shape.particles.begin));
  std::vector<double> loads;
  walk_rings(graph, mass, pinned, depth, loads);
  if (!pinned.empty()) return loads.empty() ? 0 : static_cast<float>(std::ranges::max(loads));

  double heaviest = 0;
  for (Index first = 0; first < graph.size(); ++first) {
    if (depth[first] >= 0 || graph[first].empty()) continue;
    std::vector<double> own;
    if (const double weight = walk_rings(graph, mass, {first}, depth, own); weight > heaviest)
      heaviest = weight, loads = std::move(own);
  }
  std::ranges::sort(loads, std::greater());
  return loads.empty() ? 0 : static_cast<float>(loads[loads.size() / 2]);
}

std::vector<Tether> find_tethers(const Topology& topology, std::size_t body, bool flat_and_convex) {
  const BodyShape& shape = topology.bodies[body];
  const auto first = static_cast<Index>(shape.particles.begin);
  const Graph graph = graph_of(topology, body, true);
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
    for (const GraphLink& link : graph[from]) {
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
          glm::distance(xyz(topology.rest_position[tether.particle]), xyz(topology.rest_position[tether.pin]));
    }
  }
  return tethers;
}

}  // namespace wobble
