#include "sim/collision/solver/sphere_group.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace wobble {
namespace {

// Where an array of the set with so many rows a batch has a lane's entry in the first row.
constexpr std::size_t first_row(Index lane, std::size_t rows) {
  return lane / batch_width * batch_width * rows + lane % batch_width;
}

constexpr ElementType pair_type = type_of<SpherePair>;

}  // namespace

void SphereGroup::find_pairs(const Substep& s, const Field& fat_bound, Scratch& scratch) const {
  // A burst born in one spot would pair everyone with everyone. The rest of it waits until the first have parted.
  constexpr std::size_t most_pairs_each = 64;
  scratch.spheres.resize(members.size());
  std::ranges::transform(members, scratch.spheres.begin(),
                         [&](Index i) { return glm::vec4(xyz(fat_bound[i]), s.particles.radius[i] + fat_bound[i].w); });
  scratch.grid.find_pairs(scratch.spheres, most_pairs_each * members.size(), scratch.found);
}

// The order in which pairs are parted decides how far each sinks in. If it changed with the grid, a pile would tremble.
void SphereGroup::sort_pairs(Scratch& scratch) {
  for (Pair& pair : scratch.found) pair = {std::min(pair[0], pair[1]), std::max(pair[0], pair[1])};
  scratch.spare.resize(scratch.found.size());
  for (const std::size_t digit : {1, 0}) {
    starts_.assign(members.size() + 2, 0);
    for (const Pair& pair : scratch.found) ++starts_[pair[digit] + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const Pair& pair : scratch.found) scratch.spare[starts_[pair[digit] + 1]++] = pair;
    scratch.found.swap(scratch.spare);
  }
}

// Each pair goes in the first batch with room after the last that holds either particle, which keeps the order.
void SphereGroup::place_pairs(Scratch& scratch) {
  std::vector<Index>& open = scratch.open_batch;  // By batch: itself if it has room, and else a later one to try.
  open.assign(1, 0);
  scratch.next_batch.assign(members.size(), 0);
  partners_.resize(scratch.found.size());
  set_.batches.clear();
  for (std::size_t k = 0; k < partners_.size(); ++k) {
    const auto [i, j] = scratch.found[k];
    Index batch = std::max(scratch.next_batch[i], scratch.next_batch[j]);
    while (open[batch] != batch) batch = open[batch] = open[open[batch]];
    if (batch == set_.batches.size()) {
      set_.batches.push_back({.first = {i, j}});
      open.push_back(batch + 1);
    }
    std::uint16_t& live = set_.batches[batch].live;

    partners_[k] = {j, batch * static_cast<Index>(batch_width) + std::countr_one(live)};
    live = static_cast<std::uint16_t>(live << 1U | 1U);
    open[batch] += live == 0xffff ? 1 : 0;
    scratch.next_batch[i] = scratch.next_batch[j] = batch + 1;
  }
}

void SphereGroup::fill_batches(const Substep& s, Scratch& scratch) {
  const std::size_t rows = set_.batches.size() * pair_type.corners;
  set_.particles.resize(rows * batch_width);
  set_.rest.assign(set_.batches.size() * pair_type.constants * batch_width, 0);
  for (std::size_t row = 0; row < rows; ++row)
    std::fill_n(&set_.particles[row * batch_width], batch_width, set_.batches[row / 2].first[row % 2]);
  scratch.traits.resize(members.size());
  std::ranges::transform(members, scratch.traits.begin(), [&](Index i) {
    const SourceTraits& source = s.model.sources[s.particles.source[i]];
    return glm::vec3(s.particles.radius[i], source.friction / 2, source.restitution / 2);
  });
  for (std::size_t k = 0; k < partners_.size(); ++k) {
    const auto [i, j] = scratch.found[k];
    Index* particles = &set_.particles[first_row(partners_[k].lane, pair_type.corners)];
    float* rest = &set_.rest[first_row(partners_[k].lane, pair_type.constants)];
    const glm::vec3 sum = scratch.traits[i] + scratch.traits[j];
    particles[0] = i;
    particles[batch_width] = j;
    rest[radius_sum_row] = sum.x;
    rest[friction_row] = sum.y;
    rest[restitution_row] = sum.z;
  }
}

void SphereGroup::restore_anchor(Pair pair, const glm::vec3& offset) {
  for (Index k = starts_[pair[0]]; k < starts_[pair[0] + 1]; ++k) {
    if (partners_[k].member != pair[1]) continue;
    float* stored_anchor = &set_.rest[first_row(partners_[k].lane, pair_type.constants) + anchor_row];
    for (int axis = 0; axis < 3; ++axis) stored_anchor[axis * batch_width] = offset[axis];
    return;
  }
}

void SphereGroup::resolve(const Substep& s, Scratch& scratch) {
  if (partners_.empty()) return;
  scratch.motion.take(s, members);
  part_spheres(s, set_, scratch.motion);
  scratch.motion.give_back(s, members);
}

void SphereGroup::add_anchors(std::vector<SphereAnchor>& sphere_anchors) const {
  for (Index lane = 0; lane < set_.batches.size() * batch_width; ++lane) {
    const float* rows = &set_.rest[first_row(lane, pair_type.constants) + anchor_row];
    const glm::vec3 stored_anchor(rows[0], rows[batch_width], rows[2 * batch_width]);
    const Index* pair = &set_.particles[first_row(lane, pair_type.corners)];
    if (glm::dot(stored_anchor, stored_anchor) > 0)
      sphere_anchors.push_back({{members[pair[0]], members[pair[batch_width]]}, stored_anchor});
  }
}

}  // namespace wobble
