#include "lab/export.h"

#include "cli/commands.h"
#include "cli/progress.h"

namespace wobble {

void export_command(const Options& options) {
  Start start = start_of(options);
  Progress progress("Exporting");
  export_animation(std::move(start), options.output, options.frames, options.threads,
                   [&](double share) { progress.update(share); });
}

}  // namespace wobble
