#include "lab/sweep.h"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "io/meshes/mesh_file.h"
#include "lab/channels.h"
#include "lab/reference.h"
#include "scene/build_model.h"

namespace wobble {
namespace {

struct Combination {
  Scene scene;
  SweepRow row;
  std::size_t group = 0;
};

// The combinations that differ only in the solver, and so have one true motion.
struct Group {
  Scene scene;
  int substeps = 1;
  std::array<Frame, 2> references;  // The fine one, and the coarse one.
};

std::vector<Combination> combine(const Scene& scene, std::span<const Variation> variations) {
  std::vector<Combination> all{{scene}};
  for (const Variation& variation : variations) {
    if (all.size() * variation.values.size() > most_combinations)
      throw InputError("--vary", fmt::format("the limit is {} combinations", most_combinations));
    std::vector<Combination> more;
    for (const Combination& base : all) {
      for (std::size_t index = 0; index < variation.values.size(); ++index) {
        more.push_back({varied(base.scene, variation, index), base.row});
        attach_meshes(more.back().scene);
        more.back().row.values.push_back(variation.values[index]);
      }
    }
    all = std::move(more);
  }
  return all;
}

std::vector<Group> group(std::vector<Combination>& combinations) {
  std::vector<Group> groups;
  for (Combination& combination : combinations) {
    const Solver solver = build_model(combination.scene).solver;
    Scene physics = combination.scene;
    physics[Section::solver] = Table(Section::solver);
    physics[Section::solver].set("frame_rate", solver.frame_rate);
    combination.group = std::ranges::find(groups, physics, &Group::scene) - groups.begin();
    if (combination.group == groups.size()) groups.push_back({physics});
    groups[combination.group].substeps = std::max(groups[combination.group].substeps, solver.substeps.value_or(1));
  }
  return groups;
}

Frame run(const Scene& scene, std::int64_t frames, SweepRow& row, const std::function<void(std::int64_t)>& count,
          std::span<const std::string> names = {}) {
  Simulator simulator(1);
  Frame frame = first_frame(scene, simulator);
  const double energy = frame.measures.energy();
  std::vector<std::optional<ProbeChannel>> channels;
  for (const std::string& name : names) channels.push_back(find_channel(frame.model().probes(), name));
  const auto value_of = [&](std::size_t k) {
    return channels[k] ? read_probe(frame.model(), frame.state, channels[k]->probe).values[channels[k]->part]
                       : no_reading;
  };
  std::vector<std::vector<glm::dvec2>> curves(names.size());
  for (; row.frames < frames; ++row.frames) {
    frame = next_frame(frame, simulator);
    row.diverged = frame.report.divergence.has_value();
    if (row.diverged) break;
    row.substeps += frame.report.plan.substeps;
    row.step_ms += frame.step_ms;
    row.mean_strain = std::max(row.mean_strain, frame.measures.mean_strain);
    row.max_strain = std::max(row.max_strain, frame.measures.max_strain);
    for (std::size_t k = 0; 2 * row.frames >= frames && k < names.size(); ++k) {
      if (const double value = value_of(k); !std::isnan(value)) curves[k].emplace_back(frame.state.time, value);
    }
    count(1);
  }
  for (std::size_t k = 0; k < names.size(); ++k) row.readings.push_back({value_of(k), summary_of(curves[k])});
  count(frames - row.frames);
  const auto done = static_cast<double>(row.frames);
  row.substeps = done > 0 ? row.substeps / done : frame.report.plan.substeps;
  row.step_ms /= std::max(done, 1.0);
  row.energy_drift = frame.measures.energy() - energy;
  return frame;
}

}  // namespace

std::vector<SweepRow> run_sweep(const Scene& scene, std::span<const Variation> variations,
                                const SweepOptions& options) {
  std::vector<Combination> combinations = combine(scene, variations);
  std::vector<Group> groups = group(combinations);
  const std::size_t references = options.with_reference ? 2 * groups.size() : 0;

  std::mutex mutex;
  double done = 0;
  const std::function<void(std::int64_t)> count = [&](std::int64_t frames) {
    const std::scoped_lock lock(mutex);
    done += static_cast<double>(frames);
    if (options.progress)
      options.progress(done / std::max(1.0, static_cast<double>((references + combinations.size()) * options.frames)));
  };
  Workers workers(options.threads);
  workers.for_each_uneven(references, [&](std::size_t index) {
    SweepRow row;
    Group& own = groups[index / 2];
    own.references[index % 2] = run(reference_scenes(own.scene, own.substeps)[index % 2], options.frames, row, count);
  });
  workers.for_each_uneven(combinations.size(), [&](std::size_t index) {
    auto& [combination, row, own_group] = combinations[index];
    const Frame last = run(combination, options.frames, row, count, options.channels);
    const auto& [fine, coarse] = groups[own_group].references;
    if (options.with_reference && !row.diverged) row.error = error_against(last, fine, coarse);
  });

  std::vector<SweepRow> rows;
  rows.reserve(combinations.size());
  for (Combination& combination : combinations) rows.push_back(std::move(combination.row));
  return rows;
}

}  // namespace wobble
