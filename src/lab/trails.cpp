#include "lab/trails.h"

#include <algorithm>

namespace wobble {

std::vector<double> trail_lengths(const Scene& scene) {
  std::vector<double> lengths;
  for (const Section section : {Section::body, Section::emitter}) {
    for (const Table& table : scene.all(section)) lengths.push_back(table.optional_number("trail").value_or(0));
  }
  return lengths;
}

Trails extended(const Trails& trails, const Scene& scene, const Model& model, const State& state) {
  constexpr double shortest_interval = 0.045;  // s
  constexpr double most_samples = 48;
  constexpr std::size_t most_points = 20'000;
  const std::vector<double> lengths = trail_lengths(scene);
  const double longest = lengths.empty() ? 0 : std::ranges::max(lengths);
  if (longest == 0) return {};
  const double interval = std::max(shortest_interval, longest / most_samples);
  if (!trails.empty() && state.time - trails.back()->time < interval) return trails;

  TrailSample sample{state.time};
  for (std::size_t i = 0; i < state.particles.count && sample.points.size() < most_points; ++i) {
    if (lengths[state.particles.source[i]] > 0)
      sample.points.push_back({identify(model, state, i), xyz(state.particles.position[i])});
  }
  std::ranges::sort(sample.points, {}, &TrailPoint::id);
  Trails result = trails;
  std::erase_if(result, [&](const auto& old) { return state.time - old->time > longest + interval; });
  result.push_back(std::make_shared<const TrailSample>(std::move(sample)));
  return result;
}

}  // namespace wobble
