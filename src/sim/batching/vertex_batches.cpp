#include "sim/batching/vertex_batches.h"

#include <algorithm>

namespace wobble {
namespace {

struct Incidence {
  std::size_t set;
  Index element;
  Index corner;
};

class VertexBatcher {
 public:
  VertexBatcher(std::span<const ElementSet> sets, std::size_t particles) : incident_(particles) {
    result_.corners.resize(sets.size());
    result_.lanes.resize(sets.size());
    for (const ElementSet& set : sets) {
      std::vector<Index>& lanes = live_lanes_.emplace_back();
      for (Index lane = 0; lane < set.plastic_offsets.size(); ++lane) {
        if (set.plastic_offsets[lane] != no_index) lanes.push_back(lane);
      }
      result_.sets.push_back({.type = set.type, .slot = set.slot, .body = set.body, .tie = set.tie});
      const std::vector<Element>& list =
          elements_.emplace_back(set.slot == MaterialSlot::strain_edge ? std::vector<Element>() : set.elements());
      for (Index element = 0; element < list.size(); ++element) {
        for (Index corner = 0; corner < set.type.corners; ++corner)
          incident_[list[element].particles[corner]].push_back({elements_.size() - 1, element, corner});
      }
    }
  }

  VertexBatches build(std::span<const glm::vec4> position) {
    for (const std::vector<Index>& colour : colours(position)) {
      const std::size_t begin = result_.batches.size();
      for (std::size_t first = 0; first < colour.size(); first += batch_width)
        add_batch(std::span(colour).subspan(first, std::min(batch_width, colour.size() - first)));
      result_.colours.push_back({begin, result_.batches.size()});
    }
    return std::move(result_);
  }

 private:
  std::vector<std::vector<Index>> colours(std::span<const glm::vec4> position) const {
    constexpr std::size_t no_colour = ~std::size_t{0};
    std::vector<std::vector<Index>> members;
    std::vector<std::size_t> colour_of(incident_.size(), no_colour);
    std::vector<bool> taken;
    for (Index particle = 0; particle < incident_.size(); ++particle) {
      if (position[particle].w == 0 || incident_[particle].empty()) continue;
      taken.assign(members.size(), false);
      for (const Incidence& on : incident_[particle]) {
        for (const Index other :
             std::span(elements_[on.set][on.element].particles).first(result_.sets[on.set].type.corners)) {
          if (colour_of[other] != no_colour) taken[colour_of[other]] = true;
        }
      }
      colour_of[particle] = std::find(taken.begin(), taken.end(), false) - taken.begin();
      if (colour_of[particle] == members.size()) members.emplace_back();
      members[colour_of[particle]].push_back(particle);
    }
    return members;
  }

  void add_batch(std::span<const Index> particles) {
    VertexBatches::Batch batch{.live = static_cast<std::uint16_t>((1U << particles.size()) - 1)};
    batch.particles.fill(particles[0]);
    std::ranges::copy(particles, batch.particles.begin());
    std::array<std::span<const Incidence>, batch_width> left;
    for (std::size_t lane = 0; lane < particles.size(); ++lane) left[lane] = incident_[particles[lane]];
    const auto next_set = [&](std::span<const Incidence> list) {
      return list.empty() ? elements_.size() : list[0].set;
    };

    batch.runs.begin = result_.runs.size();
    while (true) {
      const std::span<const Incidence> lowest = std::ranges::min(left, {}, next_set);
      if (lowest.empty()) break;
      const std::size_t set = lowest[0].set;
      std::array<Incidence, batch_width> row;
      std::uint16_t live = 0;
      row.fill(lowest[0]);
      for (std::size_t lane = 0; lane < batch_width; ++lane) {
        if (next_set(left[lane]) != set) continue;
        row[lane] = left[lane][0];
        left[lane] = left[lane].subspan(1);
        live |= static_cast<std::uint16_t>(1U << lane);
      }
      const std::size_t number = result_.sets[set].batches.size();
      if (result_.runs.size() == batch.runs.begin || result_.runs.back().set != set)
        result_.runs.push_back({set, {number, number}});
      ++result_.runs.back().rows.end;
      add_row(set, row, live);
    }
    batch.runs.end = result_.runs.size();
    result_.batches.push_back(batch);
  }

  void add_row(std::size_t index, std::span<const Incidence> row, std::uint16_t live) {
    ElementSet& set = result_.sets[index];
    set.batches.push_back({.live = live});
    for (std::size_t corner = 0; corner < set.type.corners; ++corner) {
      for (const Incidence& on : row) set.particles.push_back(elements_[index][on.element].particles[corner]);
    }
    for (std::size_t constant = 0; constant < set.type.constants; ++constant) {
      for (const Incidence& on : row) set.rest.push_back(elements_[index][on.element].constants[constant]);
    }
    for (const Incidence& on : row) result_.corners[index].push_back(static_cast<float>(on.corner));
    for (const Incidence& on : row.first(live_lanes_[index].empty() ? 0 : row.size()))
      result_.lanes[index].push_back(live_lanes_[index][on.element]);
  }

  std::vector<std::vector<Element>> elements_;    // by set
  std::vector<std::vector<Incidence>> incident_;  // by particle, in the order of the sets
  std::vector<std::vector<Index>> live_lanes_;    // by set and element, if it yields
  VertexBatches result_;
};

}  // namespace

void VertexBatches::take_rest(std::size_t set, const float* rest) {
  const std::size_t constants = sets[set].type.constants;
  const auto start_of = [&](std::size_t lane) {
    return lane / batch_width * batch_width * constants + lane % batch_width;
  };
  for (std::size_t lane = 0; lane < lanes[set].size(); ++lane) {
    for (std::size_t k = 0; k < constants * batch_width; k += batch_width)
      sets[set].rest[start_of(lane) + k] = rest[start_of(lanes[set][lane]) + k];
  }
}

VertexBatches make_vertex_batches(std::span<const ElementSet> sets, std::span<const glm::vec4> position) {
  return VertexBatcher(sets, position.size()).build(position);
}

}  // namespace wobble
