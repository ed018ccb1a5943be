#include "sim/elements/threads.h"

#include <algorithm>
#include <bit>

namespace wobble {
namespace {

constexpr float straight_enough = 0.8F;  // the cosine of the turn at a particle
constexpr std::size_t shortest_mean_length = 4;
constexpr std::size_t most_colours = 32;

struct Thread {
  std::vector<Index> particles;
  std::vector<float> lengths;
};

class Tracer {
 public:
  Tracer(const ElementSet& set, const Field& rest, bool is_rope)
      : springs_(set.elements()), rest_(rest), used_(springs_.size()), is_rope_(is_rope) {
    std::ranges::sort(springs_, {}, [](const Element& spring) {
      return std::pair(std::min(spring.particles[0], spring.particles[1]), spring.particles[0] + spring.particles[1]);
    });
    for (Index spring = 0; spring < springs_.size(); ++spring) {
      for (const Index end : std::span(springs_[spring].particles).first(2)) ends_.push_back({end, spring});
    }
    std::ranges::sort(ends_);
  }

  std::vector<Thread> trace() {
    std::vector<Thread> threads;
    for (Index seed = 0; seed < springs_.size(); ++seed) {
      if (used_[seed]) continue;
      used_[seed] = true;
      Thread& thread = threads.emplace_back(
          Thread{{springs_[seed].particles[1], springs_[seed].particles[0]}, {springs_[seed].rest[0]}});
      extend(thread);
      std::ranges::reverse(thread.particles);
      std::ranges::reverse(thread.lengths);
      extend(thread);
    }
    return threads;
  }

 private:
  glm::vec3 heading(Index from, Index to) const { return glm::normalize(xyz(rest_[to] - rest_[from])); }

  void extend(Thread& thread) {
    for (bool grown = true; grown;) {
      grown = false;
      const Index tip = thread.particles.back();
      const glm::vec3 ahead = heading(thread.particles[thread.particles.size() - 2], tip);
      for (auto end = std::ranges::lower_bound(ends_, std::array<Index, 2>{tip, 0});
           !grown && end != ends_.end() && (*end)[0] == tip; ++end) {
        const Element& spring = springs_[(*end)[1]];
        const Index next = spring.particles[0] + spring.particles[1] - tip;
        // A thread that met itself would not be a chain.
        grown = !used_[(*end)[1]] && (is_rope_ || (glm::dot(ahead, heading(tip, next)) > straight_enough &&
                                                   std::ranges::count(thread.particles, next) == 0));
        if (!grown) continue;
        used_[(*end)[1]] = true;
        thread.particles.push_back(next);
        thread.lengths.push_back(spring.rest[0]);
      }
    }
  }

  std::vector<Element> springs_;
  const Field& rest_;
  std::vector<bool> used_;
  bool is_rope_;
  std::vector<std::array<Index, 2>> ends_;  // A particle and a spring on it.
};

// The first thread is the longest. A lane whose thread has ended repeats it.
void add_bundle(ThreadSet& set, std::span<const Thread> threads) {
  ElementSet& links = set.links;
  const std::size_t first = links.batches.size();
  for (std::size_t link = 0; link < threads[0].lengths.size(); ++link) {
    const auto count = static_cast<std::size_t>(
        std::ranges::count_if(threads, [&](const Thread& thread) { return link < thread.lengths.size(); }));
    const auto in_lane = [&](std::size_t lane) -> const Thread& { return threads[lane < count ? lane : 0]; };
    Batch batch{{threads[0].particles[link], threads[0].particles[link + 1]},
                static_cast<std::uint16_t>((1U << count) - 1),
                true};
    for (std::size_t corner = 0; corner < 2; ++corner) {
      for (std::size_t lane = 0; lane < batch_width; ++lane) {
        links.particles.push_back(in_lane(lane).particles[link + corner]);
        batch.contiguous = batch.contiguous && links.particles.back() == batch.first[corner] + lane;
      }
    }
    for (std::size_t lane = 0; lane < batch_width; ++lane) links.rest.push_back(in_lane(lane).lengths[link]);
    links.batches.push_back(batch);
    links.count += count;
  }
  set.bundles.push_back({first, links.batches.size()});
}

}  // namespace

std::vector<ThreadSet> find_threads(const ElementSet& springs, const Field& rest_position, const Field& start_position,
                                    bool is_rope) {
  std::vector<Thread> threads = Tracer(springs, rest_position, is_rope).trace();
  if (threads.size() * shortest_mean_length > springs.count) return {};
  std::ranges::stable_sort(threads, std::greater(), [](const Thread& thread) { return thread.lengths.size(); });

  // Threads are coloured like elements. Neighbours in space are taken one after the other, so a grid needs two colours.
  std::vector<std::uint32_t> taken(rest_position.size());
  std::vector<std::vector<Thread>> colours;
  for (Thread& thread : threads) {
    std::uint32_t used = 0;
    for (const Index particle : thread.particles) used |= taken[particle];
    const auto colour = static_cast<std::size_t>(std::countr_one(used));
    if (colour == most_colours) return {};
    for (const Index particle : thread.particles) taken[particle] |= 1U << colour;
    colours.resize(std::max(colours.size(), colour + 1));
    colours[colour].push_back(std::move(thread));
  }
  const auto pinned = [&](const Thread& thread) {
    return start_position[thread.particles.front()].w == 0 || start_position[thread.particles.back()].w == 0;
  };
  std::ranges::stable_sort(colours, {},
                           [&](const std::vector<Thread>& colour) { return std::ranges::count_if(colour, pinned); });

  std::vector<ThreadSet> sets;
  for (const std::vector<Thread>& colour : colours) {
    ThreadSet& set =
        sets.emplace_back(ThreadSet{{.kind = springs.kind, .family = springs.family, .body = springs.body}});
    for (std::size_t first = 0; first < colour.size(); first += batch_width)
      add_bundle(set, std::span(colour).subspan(first, std::min(batch_width, colour.size() - first)));
  }
  return sets;
}

}  // namespace wobble
