#include "sim/batching/sparsity.h"

#include <algorithm>
#include <numeric>

namespace wobble {
namespace {

// Calls visit(earlier, later, live, the batch's first particle) in the order of Couplings::slots.
template <class Visit>
void for_each_corner_pair(const ElementSet& set, const Visit& visit) {
  const std::size_t corners = set.type.corners;
  for (std::size_t batch = 0; set.slot != MaterialSlot::strain_edge && batch < set.batches.size(); ++batch) {
    const Index* rows = &set.particles[batch * corners * batch_width];
    for (std::size_t later = 1; later < corners; ++later) {
      for (std::size_t earlier = 0; earlier < later; ++earlier) {
        for (std::size_t lane = 0; lane < batch_width; ++lane) {
          visit(rows[earlier * batch_width + lane], rows[later * batch_width + lane],
                (set.batches[batch].live >> lane & 1) != 0, rows[0]);
        }
      }
    }
  }
}

}  // namespace

Couplings find_couplings(std::span<const ElementSet> sets, std::size_t particles) {
  const std::size_t batches = (particles + batch_width - 1) / batch_width;
  std::vector<std::vector<Index>> lists(batches * batch_width);
  for (const ElementSet& set : sets) {
    for_each_corner_pair(set, [&](Index i, Index j, bool live, Index) {
      if (!live) return;
      lists[i].push_back(j);
      lists[j].push_back(i);
    });
  }
  Couplings result{.first_rows = std::vector<std::size_t>(batches + 1), .waste = particles};
  for (std::size_t i = 0; i < lists.size(); ++i) {
    std::ranges::sort(lists[i]);
    lists[i].erase(std::unique(lists[i].begin(), lists[i].end()), lists[i].end());
    std::size_t& rows = result.first_rows[i / batch_width + 1];
    rows = std::max(rows, lists[i].size());
  }
  std::partial_sum(result.first_rows.begin(), result.first_rows.end(), result.first_rows.begin());

  const auto slot_of = [&](Index i, Index j) {
    const auto row = std::ranges::lower_bound(lists[i], j) - lists[i].begin();
    return static_cast<Index>((result.first_rows[i / batch_width] + row) * batch_width + i % batch_width);
  };
  for (std::size_t batch = 0; batch < batches; ++batch) {
    for (std::size_t row = 0; row < result.first_rows[batch + 1] - result.first_rows[batch]; ++row) {
      for (auto i = static_cast<Index>(batch * batch_width); i < (batch + 1) * batch_width; ++i) {
        const bool spare = row >= lists[i].size();
        result.mirrors.push_back(spare ? static_cast<Index>(result.mirrors.size()) : slot_of(lists[i][row], i));
        result.neighbours.push_back(spare ? i : lists[i][row]);
      }
    }
  }
  for (const ElementSet& set : sets) {
    Aligned<Index>& slots = result.slots.emplace_back();
    // Parallel tasks have no particle in common, so a waste slot for each particle keeps their writes apart.
    for_each_corner_pair(set, [&](Index i, Index j, bool live, Index first) {
      slots.push_back(live ? slot_of(i, j) : static_cast<Index>(result.neighbours.size()) + first);
    });
  }
  return result;
}

}  // namespace wobble
