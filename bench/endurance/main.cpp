// Runs each built-in scene as the window does, history and all, and watches the heap.
//
// Usage: wobble_endurance [SIMULATED SECONDS] [SCENE...]
#include <fmt/format.h>
#include <malloc.h>

#include <algorithm>
#include <array>

#include "io/scene_files.h"
#include "lab/laboratory.h"

namespace wobble::bench {
namespace {

constexpr double megabyte = 1 << 20;
constexpr double most_rest = 128;  // MB. More than any built-in scene needs to step, so the history has miscounted.

double heap_megabytes() { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd) / megabyte; }

// Returns whether it held. A lesson's panes may be meant to diverge, so it runs with its own settings alone.
bool endure(const std::string& name, double seconds) {
  Scene scene = load_scene(name);
  scene[Section::compare] = Table(Section::compare);
  const double before = heap_megabytes();
  Laboratory lab(start_of(scene));
  const auto frames = static_cast<std::int64_t>(seconds * scene[Section::solver].number("frame_rate"));
  // The most that each fifth of the run held: in all, and apart from the history, which has a bound of its own.
  std::array<double, 5> all{};
  std::array<double, 5> rest{};
  for (std::int64_t frame = 0; frame < frames && !lab.runs().stopped(); ++frame) {
    lab.advance();
    if (frame % 10 != 0) continue;
    const auto fifth = static_cast<std::size_t>(5 * frame / frames);
    const double held = heap_megabytes() - before;
    all[fifth] = std::max(all[fifth], held);
    rest[fifth] = std::max(rest[fifth], held - static_cast<double>(lab.history().bytes()) / megabyte);
  }
  const bool level = rest[4] <= 1.2 * std::max({rest[0], rest[1], rest[2], rest[3]}) + 1 &&
                     all[4] < history_bytes / megabyte + rest[4] + 1 && rest[4] < most_rest;
  const std::optional<Divergence>& divergence = lab.runs().panes[0]->report.divergence;
  fmt::print("| {:<20} | {:6.1f} | {:6.1f} | {:6.1f} | {:6.1f} | {}\n", name, all[2], all[4], rest[2], rest[4],
             divergence ? divergence->reason
             : level    ? "holds"
                        : "GROWS");
  std::fflush(stdout);
  return level && !divergence;
}

}  // namespace
}  // namespace wobble::bench

int main(int count, char** arguments) {
  const double seconds = count > 1 ? std::strtod(arguments[1], nullptr) : 300;
  if (!(seconds >= 1 && seconds <= 1e6)) {
    fmt::print(stderr, "usage: wobble_endurance [SIMULATED SECONDS, from 1] [SCENE...]\n");
    return 2;
  }
  std::vector<std::string> names(arguments + std::min(count, 2), arguments + count);
  if (names.empty())
    std::ranges::transform(wobble::built_in_scenes(), std::back_inserter(names), &wobble::SceneEntry::name);
  fmt::print(
      "| Scene | MB midway | at the end | Without the history | at the end | Result\n|---|---:|---:|---:|---:|---\n");
  return std::ranges::count_if(names, [&](const std::string& name) { return !wobble::bench::endure(name, seconds); }) ==
                 0
             ? 0
             : 1;
}
