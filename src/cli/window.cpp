#include "app/app.h"
#include "cli/commands.h"

namespace wobble {

void window_command(const Options& options) {
  App app(start_of(options), options.threads, options.scene.empty() && options.assignments.empty());
  while (app.turn()) {
  }
}

}  // namespace wobble
