#include "sim/stepping/free_flight.h"

#include <algorithm>

#include "sim/integrators/integrator.h"

namespace wobble {

bool flies_freely(const Model& model, const State& state) {
  constexpr std::size_t fewest_in_flight = 4096;
  return model.bodies.empty() && !model.solver.integrator->needs_all_particles && !state.grab &&
         state.particles.count > fewest_in_flight &&
         std::ranges::none_of(model.sources, &SourceTraits::self_collision) &&
         std::ranges::count_if(model.sources, &SourceTraits::collides) < 2;
}

void prefetch_particles(const Particles& from, Range range) {
  const auto fetch = [&]<class Array>(const Array& array) {
    constexpr std::size_t per_line = 64 / sizeof(typename Array::value_type);
    for (std::size_t i = range.begin; i < std::min(range.end, from.count); i += per_line)
      __builtin_prefetch(&array[i], 0, 2);
  };
  [&](const auto&... arrays) { (fetch(arrays), ...); }(from.position, from.remainder, from.velocity, from.mass,
                                                       from.radius, from.source);
}

void copy_particles(const Particles& from, Range range, Particles& block) {
  block.resize(range.size());
  const auto copy = [&](auto Particles::* array) {
    std::copy_n(&(from.*array)[range.begin], range.size(), (block.*array).begin());
  };
  for (const auto field : {&Particles::position, &Particles::remainder, &Particles::velocity}) copy(field);
  copy(&Particles::mass);
  copy(&Particles::radius);
  copy(&Particles::source);
}

void copy_motion_back(const Particles& block, std::size_t first, Particles& to) {
  for (const auto field : {&Particles::position, &Particles::remainder, &Particles::velocity})
    std::copy_n((block.*field).begin(), block.count, &(to.*field)[first]);
}

}  // namespace wobble
