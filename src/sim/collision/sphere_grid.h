// Finds every pair of overlapping spheres, in time proportional to their number.
#pragma once

#include <array>
#include <span>

#include "sim/field.h"

namespace wobble {

using Pair = std::array<Index, 2>;

// Spheres are sorted by size into levels, each with a grid of its own, so one large sphere does not coarsen the cells
// of many small ones. A grid wraps round, which bounds its memory however far the spheres are spread.
class SphereGrid {
 public:
  // xyz is a centre and w a radius. Spheres that are not finite are left out. Each pair is listed once.
  // Returns false, with the list cut short, if there are more than `most` pairs.
  bool find_pairs(std::span<const glm::vec4> spheres, std::size_t most, std::vector<Pair>& pairs);

 private:
  struct Level {
    std::vector<Index> members;
    glm::vec3 low{0};
    float inverse_cell = 0;  // 1/m
    glm::ivec3 cells{0};
    std::vector<Index> starts;  // By cell, into the two lists below.
    std::vector<Index> indices;
    std::vector<glm::vec4> spheres;

    void build(std::span<const glm::vec4> all);
    glm::ivec3 cell_of(const glm::vec4& sphere) const;
    void collect(Index index, const glm::vec4& sphere, Index from, std::vector<Pair>& pairs) const;
  };

  std::array<Level, 12> levels_;  // Each holds radii half those of the one before.
};

}  // namespace wobble
