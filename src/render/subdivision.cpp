#include "render/subdivision.h"

#include <algorithm>
#include <map>

namespace wobble {

Subdivision::Subdivision(std::span<const Triangle> triangles, std::size_t vertices) {
  // Each fine vertex is made when a triangle first needs it, so a jelly's inner particles get none.
  std::map<std::pair<Index, Index>, Index> numbers;
  std::vector<std::vector<Share>> rules;
  const auto fine = [&](Index a, Index b) {
    const auto [found, fresh] = numbers.try_emplace(std::minmax(a, b), static_cast<Index>(rules.size()));
    if (fresh) rules.emplace_back();
    return found->second;
  };
  std::vector<float> valence(vertices);
  for (const Triangle& triangle : triangles) {
    for (const Index corner : triangle) valence[corner] += 1;
  }
  for (const Triangle& triangle : triangles) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Index a = triangle[k];
      const Index b = triangle[(k + 1) % 3];
      const Index c = triangle[(k + 2) % 3];
      const Triangle corner{fine(a, a), fine(a, b), fine(c, a)};
      triangles_.push_back(corner);
      rules[corner[0]].insert(rules[corner[0]].end(), {{a, 5 / (8 * valence[a])}, {b, 3 / (8 * valence[a])}});
      rules[corner[1]].insert(rules[corner[1]].end(), {{a, 3.0F / 16}, {b, 3.0F / 16}, {c, 1.0F / 8}});
    }
    triangles_.push_back(
        {fine(triangle[0], triangle[1]), fine(triangle[1], triangle[2]), fine(triangle[2], triangle[0])});
  }
  for (const std::vector<Share>& rule : rules) {
    float total = 0;
    for (const Share& share : rule) total += share.weight;
    for (const Share& share : rule) shares_.push_back({share.vertex, share.weight / total});
    starts_.push_back(shares_.size());
  }
}

void Subdivision::refine(std::span<const MeshVertex> coarse, std::vector<MeshVertex>& fine) const {
  fine.assign(vertex_count(), {.colour = glm::vec3(0)});
  for (std::size_t vertex = 0; vertex < fine.size(); ++vertex) {
    for (std::size_t k = starts_[vertex]; k < starts_[vertex + 1]; ++k) {
      const auto [from, weight] = shares_[k];
      fine[vertex].position += weight * coarse[from].position;
      fine[vertex].texture += weight * coarse[from].texture;
      fine[vertex].colour += weight * coarse[from].colour;
    }
  }
}

}  // namespace wobble
