#include "sim/collision/sphere_grid.h"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <numeric>
#include <utility>

namespace wobble {
namespace {

bool finite(const glm::vec4& sphere) { return std::isfinite(sphere.x + sphere.y + sphere.z + sphere.w); }

int wrap(int value, int count) {
  if (value < 0) return value + count;
  return value < count ? value : value - count;
}

}  // namespace

void SphereGrid::Level::build(std::span<const glm::vec4> all) {
  glm::vec4 least = all[members.front()];
  glm::vec4 most = least;
  for (const Index index : members) {
    least = glm::min(least, all[index]);
    most = glm::max(most, all[index]);
  }
  low = xyz(least);
  inverse_cell = 1 / std::max(2.002F * most.w, 1e-9F);
  // With at least three cells a side, the 27 around any cell are all different.
  glm::dvec3 wanted = glm::clamp(glm::dvec3(xyz(most) - low) * static_cast<double>(inverse_cell) + 1.0, 3.0, 1e6);
  while (wanted.x * wanted.y * wanted.z > 8.0 * static_cast<double>(members.size()) + 512) {
    *std::max_element(&wanted.x, &wanted.x + 3) *= 0.7;
  }
  cells = wanted;

  const auto number_of = [&](Index index) {
    const glm::ivec3 cell = cell_of(all[index]);
    return (cell.y * cells.z + cell.z) * cells.x + cell.x;
  };
  starts.assign(static_cast<std::size_t>(cells.x * cells.y * cells.z) + 2, 0);
  for (const Index index : members) ++starts[number_of(index) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  indices.resize(members.size());
  spheres.resize(members.size());
  for (const Index index : members) {
    const Index slot = starts[number_of(index) + 1]++;
    indices[slot] = index;
    spheres[slot] = all[index];
  }
}

glm::ivec3 SphereGrid::Level::cell_of(const glm::vec4& sphere) const {
  glm::ivec3 cell;
  for (int axis = 0; axis < 3; ++axis) {
    const double place = std::clamp((static_cast<double>(sphere[axis]) - low[axis]) * inverse_cell, -1.0, 2e9);
    const int whole = static_cast<int>(place + 1) - 1;
    cell[axis] = whole < cells[axis] ? wrap(whole, cells[axis]) : whole % cells[axis];
  }
  return cell;
}

// Pairs the sphere with this level's members in slots `from` onward.
void SphereGrid::Level::collect(Index index, const glm::vec4& sphere, Index from, std::vector<Pair>& pairs) const {
  const glm::ivec3 cell = cell_of(sphere);
  // Whether two overlap cannot be predicted, so each is written and only kept if they do.
  std::array<Pair, 64> found;
  std::size_t count = 0;
  const auto flush = [&] {
    pairs.insert(pairs.end(), found.begin(), found.begin() + static_cast<std::ptrdiff_t>(std::exchange(count, 0)));
  };
  const auto scan = [&](int first_cell, int cell_count) {
    const Index end = starts[first_cell + cell_count];
    for (Index slot = std::max(starts[first_cell], from); slot < end; ++slot) {
      const glm::vec3 line = xyz(spheres[slot]) - xyz(sphere);
      const float reach = spheres[slot].w + sphere.w;
      found[count] = {index, indices[slot]};
      count += glm::dot(line, line) < reach * reach ? 1 : 0;
      if (count == found.size()) flush();
    }
  };
  for (int dy = -1; dy <= 1; ++dy) {
    for (int dz = -1; dz <= 1; ++dz) {
      const int row = (wrap(cell.y + dy, cells.y) * cells.z + wrap(cell.z + dz, cells.z)) * cells.x;
      if (cell.x > 0 && cell.x + 1 < cells.x) {
        scan(row + cell.x - 1, 3);
      } else {
        for (int dx = -1; dx <= 1; ++dx) scan(row + wrap(cell.x + dx, cells.x), 1);
      }
    }
  }
  flush();
}

bool SphereGrid::find_pairs(std::span<const glm::vec4> spheres, std::size_t most, std::vector<Pair>& pairs) {
  pairs.clear();
  float largest = 0;
  for (const glm::vec4& sphere : spheres) {
    if (finite(sphere)) largest = std::max(largest, sphere.w);
  }
  for (Level& level : levels_) level.members.clear();
  for (Index index = 0; index < spheres.size(); ++index) {
    if (!finite(spheres[index])) continue;
    std::size_t level = 0;
    for (float bound = largest / 2; spheres[index].w < bound && level + 1 < levels_.size(); bound /= 2) ++level;
    levels_[level].members.push_back(index);
  }

  for (std::size_t depth = 0; depth < levels_.size(); ++depth) {
    Level& level = levels_[depth];
    if (level.members.empty()) continue;
    level.build(spheres);
    for (Index slot = 0; slot < level.indices.size(); ++slot) {
      level.collect(level.indices[slot], level.spheres[slot], slot + 1, pairs);
      for (const Level& coarser : std::span(levels_).first(depth)) {
        if (!coarser.members.empty()) coarser.collect(level.indices[slot], level.spheres[slot], 0, pairs);
      }
      if (pairs.size() > most) return false;
    }
  }
  return true;
}

}  // namespace wobble
