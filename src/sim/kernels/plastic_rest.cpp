#include "sim/kernels/plastic_rest.h"

#include "sim/kernels/plastic_flow.h"

namespace wobble {
namespace {

// Calls visit(place in the set's rest data, place in the body's list).
template <class Visit>
void for_each_constant(const ElementSet& set, const Visit& visit) {
  for (std::size_t lane = 0; lane < set.plastic_offsets.size(); ++lane) {
    if (set.plastic_offsets[lane] == no_index) continue;
    const std::size_t first = lane / batch_width * batch_width * set.type.constants + lane % batch_width;
    for (std::size_t k = 0; k < set.type.constants; ++k) visit(first + k * batch_width, set.plastic_offsets[lane] + k);
  }
}

}  // namespace

void PlasticRest::load(const Model& model, const State& state) {
  const std::vector<ElementSet>& sets = model.topology->sets;
  const bool any = std::ranges::any_of(sets, [](const ElementSet& set) { return !set.plastic_offsets.empty(); });
  rests_.resize(any ? sets.size() : 0);
  for (std::size_t index = 0; index < rests_.size(); ++index) {
    const ElementSet& set = sets[index];
    Aligned<float>& rest = rests_[index];
    set.plastic_offsets.empty() ? rest.clear() : rest.assign(set.rest.begin(), set.rest.end());
    const std::span plastic_rest = state.plastic_rest_of(set.body);
    if (!plastic_rest.empty())
      for_each_constant(set, [&](std::size_t own, std::size_t kept) { rest[own] = plastic_rest[kept]; });
  }
  ahead_ = rests_;
}

void PlasticRest::save(const Model& model, State& state) const {
  for (std::size_t index = 0; index < rests_.size(); ++index) {
    const ElementSet& set = model.topology->sets[index];
    if (rests_[index].empty()) continue;
    state.plastic_rest.resize(model.bodies.size());
    std::vector<float>& plastic_rest = state.plastic_rest[set.body];
    plastic_rest.resize(model.topology->bodies[set.body].plastic_size);
    for_each_constant(set, [&](std::size_t own, std::size_t kept) { plastic_rest[kept] = rests_[index][own]; });
  }
}

ElementRun PlasticRest::run_of(const Model& model, const ElementSet& set, Range batches, double time) const {
  ElementRun run = model.run_of(set, batches, time);
  if (!set.plastic_offsets.empty()) run.plastic_rest = rest_of(&set - model.topology->sets.data());
  return run;
}

void PlasticRest::flow(const Model& model, const Field& position, float lead) {
  for (std::size_t index = 0; index < rests_.size(); ++index) {
    const ElementSet& set = model.topology->sets[index];
    const Body& body = model.bodies[set.body];
    if (rests_[index].empty() || !body.yield) continue;
    Aligned<float>& rest = rests_[index];
    Aligned<float>& ahead = ahead_[index] = rest;
    ElementRun run = model.run_of(set, 0);
    run.plastic_rest = rest.data();
    flow_plastically(run, position, *body.yield, rest.data());
    for (std::size_t k = 0; k < rest.size(); ++k) ahead[k] = rest[k] + lead * (rest[k] - ahead[k]);
  }
}

}  // namespace wobble
