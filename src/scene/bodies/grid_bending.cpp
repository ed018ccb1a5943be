// |curvature|² is the sum of the squared bends along u and v, which rods measure, and twice the squared twist, which a
// hinge on each cell's diagonal measures.
#include <cmath>

#include "scene/bodies/bending.h"

namespace wobble {

void add_grid_bending(Blueprint& body, const Lattice& grid, const std::vector<bool>& pinned) {
  const std::array<Index, 2> strides{1, static_cast<Index>(grid.counts.x)};
  const glm::vec2 cell(glm::distance(body.rest[0], body.rest[strides[0]]),
                       glm::distance(body.rest[0], body.rest[strides[1]]));
  ElementList rods{type_of<Rod>, MaterialSlot::bend};
  for (const int axis : {0, 1}) {
    const int across = 1 - axis;
    grid.for_each([&](const glm::ivec3& node) {
      if (node[axis] == 0 || node[axis] + 1 == grid.counts[axis]) return;
      const Index middle = grid.index(node);
      const Index before = middle - strides[axis];
      const Index after = middle + strides[axis];
      if (pinned[middle] && pinned[before] && pinned[after]) return;
      // A segment pinned at both ends is a clamp, and none of it bends.
      const float length = cell[axis] / (pinned[middle] && (pinned[before] || pinned[after]) ? 2.0F : 1.0F);
      const float width = cell[across] / (node[across] == 0 || node[across] + 1 == grid.counts[across] ? 2.0F : 1.0F);
      rods.elements.push_back(make_element<Rod>({middle, before, after}, {std::sqrt(width / length), 1 / cell[axis]},
                                                3 * axis + node[axis] % 3));
    });
  }

  ElementList hinges{type_of<Hinge>, MaterialSlot::bend};
  const double weight = std::sqrt(2 * cell.x * cell.y) / glm::length(cell);
  const std::vector<Triangle>& triangles = body.shape.triangles;
  for (std::size_t first = 0; first < triangles.size(); first += 2) {
    const auto tip_of = [&](std::size_t own, std::size_t other) {
      return std::ranges::find_if(triangles[own],
                                  [&](Index i) { return std::ranges::count(triangles[other], i) == 0; }) -
             triangles[own].begin();
    };
    const std::size_t tip = tip_of(first, first + 1);
    const Triangle& left = triangles[first];
    const std::array corners{left[(tip + 1) % 3], left[(tip + 2) % 3], left[tip],
                             triangles[first + 1][tip_of(first + 1, first)]};
    hinges.elements.push_back(
        make_element<Hinge>({corners[0], corners[1], corners[2], corners[3]}, hinge_at_rest(body, corners, weight)));
  }
  body.lists.push_back(std::move(hinges));
  body.lists.push_back(std::move(rods));
}

}  // namespace wobble
