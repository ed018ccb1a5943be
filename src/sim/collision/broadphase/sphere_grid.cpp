#include "sim/collision/broadphase/sphere_grid.h"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/collision/broadphase/sphere_grid.cpp"
#include <hwy/foreach_target.h>

#include "sim/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// Gathers the neighbours of one sphere after another.
class PairCollector {
 public:
  explicit PairCollector(std::vector<Pair>& pairs) : pairs_(pairs) {}

  HWY_INLINE void aim(Index index, const glm::vec4& sphere) {
    index_ = index;
    sphere_ = sphere;
  }

  // The members of `count` cells from `first` on, less the first `skipped` of them.
  HWY_INLINE void scan_cells(const GridLevel& level, int first, int count, Index skipped = 0) {
    first += first < 0 ? level.cells : first >= level.cells ? -level.cells : 0;
    const int last = std::min(first + count, level.cells);
    scan_slots(level, level.starts[first] + skipped, level.starts[last]);
    if (last < first + count) scan_slots(level, 0, level.starts[first + count - last]);
  }

  void flush() {
    const std::size_t known = pairs_.size();
    pairs_.resize(known + count_);
    for (std::size_t k = 0; k < count_; ++k) pairs_[known + k] = {firsts_[k], seconds_[k]};
    count_ = 0;
  }

 private:
  // Which spheres overlap cannot be predicted, so nothing here branches on it.
  HWY_INLINE void scan_slots(const GridLevel& level, std::size_t slot, std::size_t end) {
    const hn::RebindToUnsigned<Tag> whole;
    do {
      const auto at = [&](const std::vector<float>& values) HWY_ATTR { return Real(hn::LoadU(Tag{}, &values[slot])); };
      const Vec line{at(level.x) - sphere_.x, at(level.y) - sphere_.y, at(level.z) - sphere_.z};
      const Real radius_sum = at(level.radius) + sphere_.w;
      const Mask overlaps = Mask{hn::FirstN(Tag{}, end - slot)} & (dot(line, line) < radius_sum * radius_sum);
      const auto others = hn::Compress(hn::LoadU(whole, &level.indices[slot]), hn::RebindMask(whole, overlaps.raw));
      hn::StoreU(hn::Set(whole, index_), whole, &firsts_[count_]);
      hn::StoreU(others, whole, &seconds_[count_]);
      count_ += hn::CountTrue(Tag{}, overlaps.raw);
      if (count_ + lane_count > firsts_.size()) flush();
      slot += lane_count;
    } while (slot < end);
  }

  std::vector<Pair>& pairs_;
  Index index_ = 0;
  glm::vec4 sphere_{0};
  std::size_t count_ = 0;
  std::array<Index, 512> firsts_{}, seconds_{};
};

// Pairs the members of the last level with each other and with those of the levels before it.
void collect_pairs(std::span<const GridLevel> levels, std::size_t most, std::vector<Pair>& pairs) {
  const GridLevel& own = levels.back();
  PairCollector collector(pairs);
  for (Index slot = 0; slot < own.members.size() && pairs.size() <= most; ++slot) {
    const glm::vec4 sphere(own.x[slot], own.y[slot], own.z[slot], own.radius[slot]);
    const int cell = own.slot_cells[slot];
    collector.aim(own.indices[slot], sphere);
    // Within a level, each sphere looks only at the half of its neighbourhood that comes after it.
    collector.scan_cells(own, cell, 2, slot + 1 - own.starts[cell]);
    for (const int step : {own.row, own.layer - own.row, own.layer, own.layer + own.row})
      collector.scan_cells(own, cell + step - 1, 3);
    for (const GridLevel& coarser : levels.first(levels.size() - 1)) {
      if (coarser.members.empty()) continue;
      const int home = coarser.cell_of(sphere);
      for (int k = 0; k < 9; ++k)
        collector.scan_cells(coarser, home + (k / 3 - 1) * coarser.layer + (k % 3 - 1) * coarser.row - 1, 3);
    }
  }
  collector.flush();
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(collect_pairs);

int GridLevel::cell_of(const glm::vec4& sphere) const {
  const auto along = [&](int axis) {
    const double place = std::clamp((static_cast<double>(sphere[axis]) - low[axis]) * inverse_cell, -2.0, 2e9);
    return static_cast<std::int64_t>(place + 2) - 2;
  };
  const std::int64_t number = along(0) + along(2) * row + along(1) * layer;
  return static_cast<int>(number >= 0 && number < cells ? number : (number % cells + cells) % cells);
}

void GridLevel::build(std::span<const glm::vec4> all) {
  glm::vec4 least = all[members.front()];
  glm::vec4 most = least;
  for (const Index index : members) {
    least = glm::min(least, all[index]);
    most = glm::max(most, all[index]);
  }
  low = xyz(least);
  inverse_cell = 1 / std::max(2.002F * most.w, 1e-9F);
  // With at least three cells a side, the 27 around any cell are all different.
  glm::dvec3 wanted =
      glm::clamp((glm::dvec3(most) - glm::dvec3(low)) * static_cast<double>(inverse_cell) + 1.0, 3.0, 1e6);
  while (wanted.x * wanted.y * wanted.z > 8.0 * static_cast<double>(members.size()) + 512) {
    *std::max_element(&wanted.x, &wanted.x + 3) *= 0.7;
  }
  row = static_cast<int>(wanted.x);
  layer = row * static_cast<int>(wanted.z);
  cells = layer * static_cast<int>(wanted.y);

  homes.resize(members.size());
  starts.assign(static_cast<std::size_t>(cells) + 2, 0);
  for (std::size_t k = 0; k < members.size(); ++k) {
    homes[k] = cell_of(all[members[k]]);
    ++starts[homes[k] + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  [&](auto&... lists) { (lists.resize(padded(members.size())), ...); }(indices, slot_cells, x, y, z, radius);
  for (std::size_t k = 0; k < members.size(); ++k) {
    const Index slot = starts[homes[k] + 1]++;
    const glm::vec4 sphere = all[members[k]];
    indices[slot] = members[k];
    slot_cells[slot] = homes[k];
    x[slot] = sphere.x;
    y[slot] = sphere.y;
    z[slot] = sphere.z;
    radius[slot] = sphere.w;
  }
}

bool SphereGrid::find_pairs(std::span<const glm::vec4> spheres, std::size_t most, std::vector<Pair>& pairs) {
  const auto finite = [](const glm::vec4& sphere) { return std::isfinite(sphere.x + sphere.y + sphere.z + sphere.w); };
  pairs.clear();
  float largest = 0;
  for (const glm::vec4& sphere : spheres) {
    if (finite(sphere)) largest = std::max(largest, sphere.w);
  }
  for (GridLevel& level : levels_) level.members.clear();
  for (Index index = 0; index < spheres.size(); ++index) {
    if (!finite(spheres[index])) continue;
    std::size_t level = 0;
    for (float bound = largest / 2; spheres[index].w < bound && level + 1 < levels_.size(); bound /= 2) ++level;
    levels_[level].members.push_back(index);
  }
  for (std::size_t depth = 0; depth < levels_.size() && pairs.size() <= most; ++depth) {
    if (levels_[depth].members.empty()) continue;
    levels_[depth].build(spheres);
    HWY_DYNAMIC_DISPATCH(collect_pairs)(std::span(levels_).first(depth + 1), most, pairs);
  }
  return pairs.size() <= most;
}

}  // namespace wobble
#endif
