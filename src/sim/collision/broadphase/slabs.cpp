#include "sim/collision/broadphase/slabs.h"

#include <algorithm>
#include <cmath>

namespace wobble {
namespace {

constexpr std::size_t fewest_to_cut = 4096;
constexpr std::size_t particles_a_slab = 12'000;  // They and their pairs about fill a core's own cache.

// The span of all but the outliers, from a sample.
std::pair<float, float> bulk_of(const Field& position, std::span<const Index> chosen, int axis) {
  std::array<float, 128> sample{};
  for (std::size_t k = 0; k < sample.size(); ++k) {
    // A prime stride does not fall in step with a lattice.
    const float value = position[chosen[k * 1'000'003 % chosen.size()]][axis];
    sample[k] = std::isfinite(value) ? value : 0;
  }
  std::ranges::sort(sample);
  return {sample[2], sample[sample.size() - 3]};
}

}  // namespace

Slabs::Slabs(const Field& position, std::span<const Index> chosen) {
  if (chosen.size() < fewest_to_cut) return;
  auto [low, high] = bulk_of(position, chosen, axis_);
  for (const int axis : {0, 1}) {
    // Only a clearly longer axis wins, or a square box would flicker between two.
    const auto [from, to] = bulk_of(position, chosen, axis);
    if (to - from > 1.7F * (high - low)) std::tie(axis_, low, high) = std::tuple(axis, from, to);
  }
  const float pitch = std::exp2(std::ceil(std::log2(std::max(high - low, 1e-6F) / (bins - 2))));
  origin_ = std::floor(low / pitch) * pitch;
  inverse_pitch_ = 1 / pitch;
  count_ = std::clamp<std::size_t>(chosen.size() / particles_a_slab / 2 * 2, 2, most);

  std::array<std::size_t, bins> held{};
  for (const Index particle : chosen) ++held[bin_of(position[particle])];
  std::size_t before = 0;
  for (std::size_t bin = 0; bin < bins; before += held[bin++])
    slab_of_bin_[bin] =
        static_cast<std::uint8_t>(std::min(count_ - 1, (before + held[bin] / 2) * count_ / chosen.size()));
}

}  // namespace wobble
