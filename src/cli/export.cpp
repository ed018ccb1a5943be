#include "lab/export.h"

#include <spdlog/spdlog.h>

#include "cli/commands.h"
#include "cli/progress.h"

namespace wobble {

void export_command(const Options& options) {
  Start start = start_of(options);
  for (const std::string& name : coarsely_exported(start.scene, start.model))
    spdlog::warn(fmt::format("the faces of \"{}\" are too large to show how it bends; give it subdivide = true", name));
  Simulator simulator(1);
  const DeviceNotes notes(start.model, start.state, simulator);
  AnimationExport animation(std::move(start), options.output, options.frames, options.threads, options.exported);
  for (Progress progress("Exporting"); animation.step();) progress.update(animation.share_done());
}

}  // namespace wobble
