#include "cli/commands.h"

#include <spdlog/spdlog.h>

#include "io/inputs.h"
#include "io/meshes/mesh_file.h"
#include "io/output_file.h"
#include "io/scene_files.h"
#include "lab/frame.h"
#include "lab/variation.h"
#include "sim/stepping/island_words.h"

namespace wobble {

namespace {

void protect(const Scene& scene, const Options& options) {
  for (const std::string* output : options.outputs()) {
    if (!output->empty() && *output != "-") refuse_to_replace_inputs(*output, scene);
  }
}

// What a --set puts aside is still named by the scene's file, so it is an input too.
Scene assigned(Scene scene, const Options& options) {
  protect(scene, options);
  for (const std::string& assignment : options.assignments) apply_assignment(scene, assignment);
  if (!options.device.empty()) scene[Section::solver].set("device", options.device);
  attach_meshes(scene);
  return scene;
}

Start load_start(const Options& options) {
  if (!is_snapshot_file(options.scene))
    return start_of(
        assigned(options.scene.empty() ? load_built_in(default_scene) : load_scene(options.scene), options));
  Start saved = read_snapshot(options.scene);
  const bool same_device = options.device.empty() || options.device == saved.scene[Section::solver].text("device");
  if (options.assignments.empty() && same_device) return saved;
  return edited_start(saved, assigned(saved.scene, options));
}

}  // namespace

Start start_of(const Options& options) {
  Start start = load_start(options);
  for (const std::string& warning : mesh_warnings(start.scene)) spdlog::warn(warning);
  protect(start.scene, options);
  for (const std::string& text : options.variations) {
    const Variation variation = parse_variation(start.scene, text);
    for (std::size_t k = 0; k < variation.values.size(); ++k) protect(varied(start.scene, variation, k), options);
  }
  for (const std::string* output : options.outputs()) {
    // A run may carry its own snapshot forward.
    if (!output->empty() && *output != "-" && output != &options.snapshot) refuse_to_replace(*output, options.scene);
    if (!output->empty() && *output != "-" && !options.data.empty()) refuse_to_replace(*output, options.data);
  }
  return start;
}

bool prints_an_output(const Options& options) {
  return std::ranges::any_of(options.outputs(), [](const std::string* name) { return output_target(*name) == "-"; });
}

DeviceNotes::DeviceNotes(const Model& model, const State& state, Simulator& simulator) {
  if (model.solver.open_device != nullptr) add(model, {.device = simulator.assign_devices(model, state)});
}

void DeviceNotes::add(const Model& model, const FrameReport& report) {
  if (!report.device) return;
  if (!std::exchange(named_, true))
    spdlog::log(report.device->in_software ? spdlog::level::warn : spdlog::level::info, which_device(*report.device));
  for (const DeviceReport::Island& island : report.device->islands) {
    if (!island.obstacle.empty() && given_.insert(island.obstacle).second) spdlog::warn(where_it_runs(model, island));
  }
}

}  // namespace wobble
