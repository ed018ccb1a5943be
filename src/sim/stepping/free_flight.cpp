#include "sim/stepping/free_flight.h"

#include <algorithm>

#include "sim/integrators/integrator.h"

namespace wobble {
namespace {

constexpr std::size_t flight_block = 320;  // particles, to fit the first-level cache

// Asks the memory for them, so that they arrive while other work goes on.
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

}  // namespace

bool flies_freely(const Model& model, const State& state) {
  constexpr std::size_t fewest_in_flight = 4096;
  return model.bodies.empty() && !model.solver.integrator->needs_all_particles && !state.grab && !model.has_grains() &&
         !model.has_liquid() && state.particles.count > fewest_in_flight &&
         std::ranges::none_of(model.sources, &SourceTraits::self_collision) &&
         std::ranges::count_if(model.sources, &SourceTraits::collides) < 2;
}

void FreeFlight::run_frame(const Model& model, State& state, const StepPlan& plan, Workers& workers) {
  constexpr std::size_t parts = 16;
  while (parts_.size() < parts) parts_.push_back(std::make_unique<Part>());
  const std::size_t count = state.particles.count;
  const std::size_t blocks = (count + flight_block - 1) / flight_block;
  workers.for_each_uneven(parts, [&](std::size_t part) {
    auto& [stepper, block, loads] = *parts_[part];
    block.sources.resize(1);
    block.time = state.time;
    loads.clear();
    SubstepReport report;
    block.air_jet = state.air_jet;
    for (std::size_t index = blocks * part / parts; index < blocks * (part + 1) / parts; ++index) {
      const std::size_t next = (index + 1) * flight_block;
      copy_particles(state.particles, {index * flight_block, std::min(count, next)}, block.particles);
      for (int k = 0; k < plan.substeps; ++k) {
        prefetch_particles(state.particles,
                           {next + flight_block * k / plan.substeps, next + flight_block * (k + 1) / plan.substeps});
        stepper.substep(model, block, plan, state.time, k, Workers::one_thread(), report);
      }
      copy_motion_back(block.particles, index * flight_block, state.particles);
      for (const Load& load : block.sources[0].loads) add_load(loads, load);
    }
  });

  newborn_.particles.resize(0);
  newborn_.births.clear();
  newborn_.time = state.time;
  newborn_.emitters = state.emitters;
  newborn_.sources = state.sources;
  newborn_.air_jet = state.air_jet;
  parts_[0]->stepper.run_frame(model, newborn_, plan, workers);
  for (std::size_t i = 0; i < newborn_.particles.count; ++i) state.particles.add(newborn_.particles.at(i));
  copy_motion_back(newborn_.particles, count, state.particles);
  state.births.insert(state.births.end(), newborn_.births.begin(), newborn_.births.end());
  state.emitters = newborn_.emitters;
  state.sources = newborn_.sources;
  for (const std::unique_ptr<Part>& part : parts_) {
    for (const Load& load : part->loads) add_load(state.sources[0].loads, load);
  }
}

}  // namespace wobble
