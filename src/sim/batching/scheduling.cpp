#include "sim/batching/scheduling.h"

#include <algorithm>

namespace wobble {
namespace {

struct Pending {
  std::size_t set;
  std::size_t batch;
  std::span<const Index> particles;
};

void append(Schedule::Task& task, const Pending& next) {
  if (!task.empty() && task.back().set == next.set && task.back().batches.end == next.batch) {
    ++task.back().batches.end;
  } else {
    task.push_back({next.set, {next.batch, next.batch + 1}});
  }
}

// Takes from `pending` every batch that lies in one block and follows no batch that had to stay.
Schedule::Phase take_phase(std::vector<Pending>& pending, std::size_t particles, std::size_t block, std::size_t shift) {
  Schedule::Phase phase((padded(particles) + shift) / block + 1);
  std::vector<bool> held(padded(particles));
  std::vector<Pending> left;
  for (const Pending& next : pending) {
    const auto block_of = [&](Index particle) {
      return (std::min<std::size_t>(particle, particles - 1) + shift) / block;
    };
    const std::size_t home = block_of(next.particles.front());
    if (std::ranges::all_of(next.particles, [&](Index p) { return !held[p] && block_of(p) == home; })) {
      append(phase[home], next);
    } else {
      for (const Index particle : next.particles) held[particle] = true;
      left.push_back(next);
    }
  }
  pending = std::move(left);
  std::erase_if(phase, [](const Schedule::Task& task) { return task.empty(); });
  return phase;
}

// The blocks, then blocks round the seams between those, then what is left.
void add_phases(std::vector<Pending>& pending, std::size_t particles, std::size_t blocks, Schedule& schedule) {
  const std::size_t block = (particles + blocks - 1) / blocks;
  for (const std::size_t shift : {std::size_t{0}, block / 2}) {
    if (blocks > 1 && !pending.empty()) schedule.phases.push_back(take_phase(pending, particles, block, shift));
  }
  if (pending.empty()) return;
  schedule.serial_elements += pending.size() * batch_width;
  Schedule::Task& rest = schedule.phases.emplace_back().emplace_back();
  for (const Pending& next : pending) append(rest, next);
  pending.clear();
}

// How far apart the numbers of one element's particles may be.
std::size_t bandwidth_of(const ElementSet& set) {
  std::size_t bandwidth = 1;
  for (const Batch& batch : set.batches) {
    const auto [low, high] = std::ranges::minmax(std::span(batch.first).first(set.type.corners));
    bandwidth = std::max<std::size_t>(bandwidth, high - low);
  }
  return bandwidth;
}

}  // namespace

Schedule make_schedule(std::span<const ElementSet> sets, std::size_t particles) {
  std::size_t bandwidth = 1;
  std::size_t work = 0;  // An element costs about the square of its corners.
  for (const ElementSet& set : sets) {
    work += set.count * set.type.corners * set.type.corners;
    bandwidth = std::max(bandwidth, bandwidth_of(set));
  }
  constexpr std::size_t least_work_a_chunk = 40'000;
  Schedule schedule;
  if (work > 0)
    schedule.smallest_chunk =
        std::clamp<std::size_t>(least_work_a_chunk * particles / work, 256, Schedule::lightest_chunk);

  // A seam widens by an element's bandwidth with each colour, so a block must span many of them.
  const std::size_t chunks = schedule.chunk_count(particles);
  const std::size_t fewest = particles >= 8 * bandwidth ? 2 : 1;
  const std::size_t blocks = std::min(chunks, std::max(particles / (60 * bandwidth) / 2 * 2, fewest));
  const std::size_t block = (particles + blocks - 1) / blocks;
  std::vector<Pending> pending;
  std::size_t seam = 0;  // particles
  for (std::size_t number = 0; number < sets.size(); ++number) {
    const ElementSet& set = sets[number];
    const std::size_t width = bandwidth_of(set);
    const std::size_t stride = set.type.corners * batch_width;
    for (std::size_t batch = 0; batch < set.batches.size(); ++batch) {
      const bool widens = set.batches[batch].starts_colour && blocks > 1;
      seam += widens ? width : 0;
      if (widens && seam > block / 8) {
        add_phases(pending, particles, blocks, schedule);
        seam = width;
      }
      pending.push_back({number, batch, std::span(set.particles).subspan(batch * stride, stride)});
    }
  }
  add_phases(pending, particles, blocks, schedule);
  return schedule;
}

}  // namespace wobble
