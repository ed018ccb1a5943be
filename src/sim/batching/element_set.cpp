#include "sim/batching/element_set.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>
#include <utility>

#include "sim/core/assertion.h"

namespace wobble {
namespace {

// A shorter run is cheaper in a scattered batch, which has no dead lanes.
constexpr std::size_t shortest_contiguous_run = 7;
constexpr std::uint32_t colours_a_round = 64;

// Greedy colouring. Particles with more elements than a mask has bits are settled in further rounds.
void assign_colours(std::vector<Element>& elements, std::size_t corners) {
  Index lowest = std::numeric_limits<Index>::max();
  Index highest = 0;
  std::vector<Element*> waiting;
  for (Element& element : elements) {
    const auto [low, high] = std::ranges::minmax(std::span(element.particles).first(corners));
    lowest = std::min(lowest, low);
    highest = std::max(highest, high);
    waiting.push_back(&element);
  }
  for (std::uint32_t base = 0; !waiting.empty(); base += colours_a_round) {
    std::vector<std::uint64_t> used(highest - lowest + 1);
    std::vector<Element*> left;
    for (Element* element : waiting) {
      const auto particles = std::span(element->particles).first(corners);
      std::uint64_t taken = 0;
      for (const Index particle : particles) taken |= used[particle - lowest];
      std::uint32_t colour = element->colour % colours_a_round;
      if ((taken >> colour & 1U) != 0) colour = static_cast<std::uint32_t>(std::countr_one(taken));
      if (colour == colours_a_round) {
        left.push_back(element);
        continue;
      }
      for (const Index particle : particles) used[particle - lowest] |= std::uint64_t{1} << colour;
      element->colour = base + colour;
    }
    waiting = std::move(left);
  }
}

std::vector<const Element*> in_colour_order(std::span<const Element> elements) {
  std::vector<std::size_t> starts;
  for (const Element& element : elements) {
    starts.resize(std::max<std::size_t>(starts.size(), element.colour + 2));
    ++starts[element.colour + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<const Element*> sorted(elements.size());
  for (const Element& element : elements) sorted[starts[element.colour]++] = &element;
  return sorted;
}

// Otherwise two lanes would write to one particle at once.
bool share_no_particle(std::span<const Element* const> elements, std::size_t corners) {
  for (std::size_t k = 1; k < elements.size(); ++k) {
    const std::span own = std::span(elements[k]->particles).first(corners);
    for (const Element* earlier : elements.first(k)) {
      if (std::ranges::find_first_of(own, std::span(earlier->particles).first(corners)) != own.end()) return false;
    }
  }
  return true;
}

void add_batch(ElementSet& set, std::span<const Element* const> elements, bool contiguous,
               std::optional<std::uint32_t>& last_colour) {
  if (elements.empty()) return;
  WOBBLE_ASSERT(elements.size() <= batch_width && share_no_particle(elements, set.type.corners));
  const Element& first = *elements.front();
  set.batches.push_back({first.particles, static_cast<std::uint16_t>((1U << elements.size()) - 1), contiguous,
                         std::exchange(last_colour, first.colour) != first.colour});
  const auto in_lane = [&](std::size_t lane) -> const Element& {
    return lane < elements.size() ? *elements[lane] : first;
  };
  for (std::size_t corner = 0; corner < set.type.corners; ++corner) {
    for (Index lane = 0; lane < batch_width; ++lane) {
      set.particles.push_back(contiguous ? first.particles[corner] + lane : in_lane(lane).particles[corner]);
    }
  }
  for (std::size_t constant = 0; constant < set.type.constants; ++constant) {
    for (std::size_t lane = 0; lane < batch_width; ++lane) set.rest.push_back(in_lane(lane).constants[constant]);
  }
}

std::size_t contiguous_length(std::span<const Element* const> elements, std::size_t corners) {
  Index length = 1;
  for (; length < std::min(elements.size(), batch_width); ++length) {
    if (elements[length]->colour != elements[0]->colour) break;
    for (std::size_t corner = 0; corner < corners; ++corner) {
      if (elements[length]->particles[corner] != elements[0]->particles[corner] + length) return length;
    }
  }
  return length;
}

}  // namespace

ElementSet make_element_set(ElementType type, MaterialSlot slot, std::size_t body, std::vector<Element> elements) {
  ElementSet set{.type = type, .slot = slot, .body = body, .count = elements.size()};
  const std::size_t corners = type.corners;
  assign_colours(elements, corners);
  const std::vector<const Element*> sorted = in_colour_order(elements);
  const std::size_t likely_lanes = elements.size() + elements.size() / 8 + batch_width;
  set.particles.reserve(likely_lanes * corners);
  set.rest.reserve(likely_lanes * type.constants);

  std::vector<const Element*> scattered;
  std::optional<std::uint32_t> last_colour;
  const auto flush = [&] {
    add_batch(set, scattered, false, last_colour);
    scattered.clear();
  };
  for (std::span left = sorted; !left.empty();) {
    if (!scattered.empty() && scattered.back()->colour != left.front()->colour) flush();
    std::size_t length = contiguous_length(left, corners);
    if (length >= shortest_contiguous_run) {
      add_batch(set, left.first(length), true, last_colour);
    } else {
      length = 1;
      scattered.push_back(left.front());
      if (scattered.size() == batch_width) flush();
    }
    left = left.subspan(length);
  }
  flush();
  return set;
}

Element ElementSet::element(std::size_t batch, std::size_t lane) const {
  Element result;
  for (std::size_t corner = 0; corner < type.corners; ++corner) {
    result.particles[corner] = particles[(batch * type.corners + corner) * batch_width + lane];
  }
  for (std::size_t constant = 0; constant < type.constants; ++constant) {
    result.constants[constant] = rest[(batch * type.constants + constant) * batch_width + lane];
  }
  return result;
}

std::vector<Element> ElementSet::elements() const {
  std::vector<Element> list;
  list.reserve(count);
  for (std::size_t batch = 0; batch < batches.size(); ++batch) {
    for (std::size_t lane = 0; lane < batch_width; ++lane) {
      if ((batches[batch].live >> lane & 1) != 0) list.push_back(element(batch, lane));
    }
  }
  return list;
}

void ElementSet::shift(Index by) {
  for (Index& particle : particles) particle += by;
  for (Batch& batch : batches) {
    for (Index& particle : batch.first) particle += by;
  }
}

}  // namespace wobble
