#include "sim/batching/scheduling.h"

#include <algorithm>

namespace wobble {
namespace {

constexpr int parallel_phases = 2;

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

}  // namespace

Schedule make_schedule(std::span<const ElementSet> sets, std::size_t particles) {
  std::vector<Pending> pending;
  std::size_t bandwidth = 1;
  std::size_t work = 0;  // An element costs about the square of its corners.
  for (std::size_t set = 0; set < sets.size(); ++set) {
    const std::size_t corners = sets[set].type.corners;
    work += sets[set].count * corners * corners;
    for (std::size_t batch = 0; batch < sets[set].batches.size(); ++batch) {
      const auto [low, high] = std::ranges::minmax(std::span(sets[set].batches[batch].first).first(corners));
      bandwidth = std::max<std::size_t>(bandwidth, high - low);
      pending.push_back(
          {set, batch, std::span(sets[set].particles).subspan(batch * corners * batch_width, corners * batch_width)});
    }
  }

  constexpr std::size_t least_work_a_chunk = 300'000;
  Schedule schedule;
  if (work > 0)
    schedule.smallest_chunk =
        std::clamp<std::size_t>(least_work_a_chunk * particles / work, 1024, Schedule::lightest_chunk);
  // A seam widens by an element's bandwidth with each colour, so a block must span many of them.
  const std::size_t blocks = std::min(schedule.chunk_count(particles), particles / (15 * bandwidth)) / 2 * 2;
  for (int phase = 0; blocks > 1 && phase < parallel_phases && !pending.empty(); ++phase) {
    const std::size_t block = (particles + blocks - 1) / blocks;
    schedule.phases.push_back(take_phase(pending, particles, block, phase == 0 ? 0 : block / 2));
  }
  schedule.serial_elements = pending.size() * batch_width;
  if (!pending.empty()) {
    Schedule::Task& rest = schedule.phases.emplace_back().emplace_back();
    for (const Pending& next : pending) append(rest, next);
  }
  return schedule;
}

}  // namespace wobble
