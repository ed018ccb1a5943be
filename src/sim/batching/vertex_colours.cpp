#include "sim/batching/vertex_colours.h"

#include <algorithm>

namespace wobble {

std::vector<VertexColour> colour_vertices(std::span<const ElementSet> sets, std::size_t particles) {
  std::vector<std::vector<Index>> earlier_neighbours(particles);
  for (const ElementSet& set : sets) {
    if (set.slot == MaterialSlot::strain_edge) continue;
    for (const Element& element : set.elements()) {
      const auto corners = std::span(element.particles).first(set.type.corners);
      for (const Index a : corners) {
        for (const Index b : corners) {
          if (b < a) earlier_neighbours[a].push_back(b);
        }
      }
    }
  }

  std::vector<VertexColour> colours;
  std::vector<std::size_t> colour_of(particles);
  std::vector<bool> taken;
  for (Index particle = 0; particle < particles; ++particle) {
    taken.assign(colours.size(), false);
    for (const Index neighbour : earlier_neighbours[particle]) taken[colour_of[neighbour]] = true;
    colour_of[particle] = std::find(taken.begin(), taken.end(), false) - taken.begin();
    if (colour_of[particle] == colours.size()) colours.emplace_back();
    colours[colour_of[particle]].particles.push_back(particle);
  }

  for (const ElementSet& set : sets) {
    if (set.slot == MaterialSlot::strain_edge) continue;
    std::vector<std::vector<Element>> touching(colours.size());
    for (const Element& element : set.elements()) {
      for (const Index particle : std::span(element.particles).first(set.type.corners)) {
        touching[colour_of[particle]].push_back(element);
      }
    }
    for (std::size_t colour = 0; colour < colours.size(); ++colour) {
      if (touching[colour].empty()) continue;
      colours[colour].sets.push_back(make_element_set(set.type, set.slot, set.body, std::move(touching[colour])));
      colours[colour].sets.back().tie = set.tie;
    }
  }
  return colours;
}

}  // namespace wobble
