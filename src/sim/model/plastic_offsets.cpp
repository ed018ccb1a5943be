#include "sim/model/plastic_offsets.h"

#include <map>

namespace wobble {
namespace {

using RestKey = std::pair<ElementKind, std::array<Index, max_corners>>;

bool can_yield(const ElementSet& set) {
  return set.slot == MaterialSlot::distortion ||
         (set.type.kind == ElementKind::spring && set.slot != MaterialSlot::strain_edge);
}

// Calls visit(the lane's number in the set, its key) for each live one.
template <class Visit>
void for_each_key(const ElementSet& set, const BodyShape& body, const Visit& visit) {
  for (std::size_t batch = 0; batch < set.batches.size(); ++batch) {
    for (std::size_t lane = 0; lane < batch_width; ++lane) {
      if ((set.batches[batch].live >> lane & 1) == 0) continue;
      RestKey key{set.type.kind, {}};
      for (std::size_t k = 0; k < set.type.corners; ++k) {
        key.second[k] = body.origin_of(set.particles[(batch * set.type.corners + k) * batch_width + lane]);
      }
      visit(batch * batch_width + lane, key);
    }
  }
}

}  // namespace

void assign_plastic_offsets(Topology& topology, const Topology& whole, std::size_t body) {
  std::map<RestKey, std::size_t> places;
  for (const ElementSet& set : sets_of(whole, body)) {
    if (can_yield(set))
      for_each_key(set, whole.bodies[body], [&](std::size_t, const RestKey& key) { places[key] = set.type.constants; });
  }
  std::size_t count = 0;
  for (auto& [key, place] : places) count += std::exchange(place, count);
  topology.bodies[body].plastic_size = count;
  for (ElementSet& set : topology.sets) {
    if (set.body != body || set.slot == MaterialSlot::tie || !can_yield(set)) continue;
    set.plastic_offsets.assign(set.batches.size() * batch_width, no_index);
    for_each_key(set, topology.bodies[body], [&](std::size_t lane, const RestKey& key) {
      set.plastic_offsets[lane] = static_cast<Index>(places.at(key));
    });
  }
}

}  // namespace wobble
