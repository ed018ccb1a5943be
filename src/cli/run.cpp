#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <set>

#include "cli/commands.h"
#include "cli/progress.h"
#include "cli/run_outputs.h"
#include "io/csv.h"
#include "io/snapshot.h"
#include "sim/stepping/mean_profile.h"

namespace wobble {

namespace {

void print_profile(const MeanProfile& profile) {
  constexpr std::size_t most_islands = 20;
  fmt::print(stderr, "ms a frame, by stage\n");
  const StageTimes stages = profile.stages();
  for (std::size_t stage = 0; stage < stage_count; ++stage)
    fmt::print(stderr, "{:10.3f}  {}\n", 1e3 * stages[stage], stage_words[stage].name);
  const std::vector islands = profile.islands();
  fmt::print(stderr, "ms a frame, by island\n");
  for (const MeanProfile::Island& island : std::span(islands).first(std::min(islands.size(), most_islands))) {
    fmt::print(stderr, "{:10.3f}  {:?}: particles {}, substeps {:.1f}\n", 1e3 * island.total, island.name,
               island.particles, island.substeps);
  }
  if (islands.size() > most_islands) fmt::print(stderr, "{:10}  and {} more\n", "", islands.size() - most_islands);
}

}  // namespace

void run_command(const Options& options) {
  auto [scene, model, state] = start_of(options);

  if (model.sources.empty()) spdlog::warn(fmt::format("{} has no body and no emitter", options.scene));
  Simulator simulator(options.threads);
  DeviceNotes notes(model, state, simulator);
  RunOutputs outputs(options, model);
  simulator.set_profiling(options.profile);
  MeanProfile profile;
  const std::int64_t first = state.frame;
  FrameReport report{.plan = simulator.plan(model, state), .methods = simulator.assign_methods(model, state)};
  NewWarnings warnings;
  outputs.add(model, state, report);
  double total_ms = 0;
  std::string device_failure;
  for (Progress progress("Simulating"); state.frame - first < options.frames;
       progress.update(state.frame - first, options.frames)) {
    const auto start = std::chrono::steady_clock::now();
    try {
      report = simulator.advance(model, state);
    } catch (const DeviceError& error) {
      device_failure = fmt::format("at frame {}, {}. Go on with --device cpu.", state.frame, error.what());
      break;
    }
    const double step_ms = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
    if (const std::string warning = warnings.next(model, state, report.plan); !warning.empty()) spdlog::warn(warning);
    notes.add(model, report);
    if (report.divergence) break;
    total_ms += step_ms;
    if (report.profile) profile.add(model, *report.profile);
    if (state.frame % options.every == 0 || state.frame - first == options.frames)
      outputs.add(model, state, report, step_ms);
  }

  if (options.profile) print_profile(profile);
  // The frames before a failure are a result too, but a state that has blown up is none.
  outputs.commit(scene, report.divergence ? nullptr : &state);
  if (report.divergence) throw Diverged(report.divergence->reason);
  if (!device_failure.empty()) throw DeviceError(device_failure);
  if (prints_an_output(options)) return;
  const Measures last = measure(model, state);
  fmt::print(
      "{} frames ({:.4g} s) at {:.3g} ms a frame; at the end {} particles, energy {:.6g} J, largest strain {:.3g}\n",
      options.frames, state.time, total_ms / std::max(1.0, static_cast<double>(options.frames)),
      model.topology->particle_count(state.particles.count), last.energy(), last.max_strain);
}

}  // namespace wobble
