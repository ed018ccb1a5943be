// Finds every pair of overlapping spheres, in time proportional to their number.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "sim/core/field.h"

namespace wobble {

using Pair = std::array<Index, 2>;

// Spheres of about one size, sorted by cell. Cells are numbered along x, then z, then y, and the numbers wrap round,
// which bounds the memory however far the spheres are spread.
struct GridLevel {
  std::vector<Index> members;
  glm::vec3 low{0};
  float inverse_cell = 0;  // 1/m
  int row = 0;             // cells
  int layer = 0;
  int cells = 0;
  std::vector<Index> starts;  // By cell, into the slots below.
  std::vector<int> homes;     // By member: its cell.

  // By slot, with room to read a whole batch from the last.
  std::vector<Index> indices;
  std::vector<int> slot_cells;
  std::vector<float> x, y, z, radius;

  void build(std::span<const glm::vec4> all);
  int cell_of(const glm::vec4& sphere) const;
};

// Each size of sphere has a level of its own, so one large sphere does not coarsen the cells of many small ones.
class SphereGrid {
 public:
  // xyz is a centre and w a radius. Spheres that are not finite are left out. Each pair is listed once.
  // Returns false, with the list cut short, if there are more than `most` pairs.
  bool find_pairs(std::span<const glm::vec4> spheres, std::size_t most, std::vector<Pair>& pairs);

 private:
  std::array<GridLevel, 12> levels_;  // Each holds radii half those of the one before.
};

}  // namespace wobble
