#include "cli/run_outputs.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "scene/words.h"
#include "sim/probes/readings.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

void refuse_shared_outputs(const Options& options) {
  std::set<std::filesystem::path> files;
  for (const std::string* name : options.outputs()) {
    std::error_code ignored;
    const std::filesystem::path file =
        std::filesystem::weakly_canonical(std::filesystem::absolute(output_target(*name), ignored), ignored);
    if (!name->empty() && !file.empty() && !files.insert(file).second)
      throw InputError(*name, "two of --trace, --stats, --poses, --probes and --snapshot name the same file");
  }
}

}  // namespace

RunOutputs::RunOutputs(const Options& options, const Model& model) {
  refuse_shared_outputs(options);
  if (!options.probes.empty() && model.probes().empty()) throw InputError("--probes", "the scene has no [[probe]]");
  if (!options.trace.empty()) trace_.emplace(files_.open(options.trace));
  if (!options.stats.empty()) stats_.emplace(files_.open(options.stats));
  if (!options.poses.empty()) poses_.emplace(files_.open(options.poses));
  if (!options.probes.empty()) probes_.emplace(files_.open(options.probes), model);
  if (!options.snapshot.empty()) snapshot_ = &files_.open(options.snapshot);
}

void RunOutputs::add(const Model& model, const State& state, const FrameReport& report, double step_ms) {
  if (trace_) trace_->add(model, state);
  if (poses_) poses_->add(model, state);
  if (stats_) stats_->add(model, state, report, step_ms);
  if (!probes_) return;
  const std::vector<ProbeReading> readings = read_probes(model, state);
  probes_->add(model, state, readings);
  for (std::size_t k = 0; k < readings.size(); ++k) {
    if (readings[k].note.empty()) continue;
    const std::string note = fmt::format("probe \"{}\": {}", abridged(model.probes()[k].name), readings[k].note);
    if (noted_.insert(note).second) spdlog::warn("at frame {}, {}", state.frame, note);
  }
}

void RunOutputs::commit(const Scene& scene, const State* last) {
  if (snapshot_ != nullptr) last == nullptr ? files_.drop_last() : snapshot_->write(encode_snapshot(scene, *last));
  files_.commit();
}

}  // namespace wobble
