#include "app/app.h"
#include "cli/commands.h"

namespace wobble {

void window_command(const Options& options) {
  App app(scene_of(options), options.threads);
  while (app.turn()) {
  }
}

}  // namespace wobble
