#include "app/app.h"
#include "cli/commands.h"
#include "io/platform/system.h"

namespace wobble {

void window_command(const Options& options) {
  App app(start_of(options), options.threads, options.scene.empty() && options.assignments.empty());
  // Ctrl+C then leaves no half-made film, and unsaved edits stay for the next start.
  catch_interrupts();
  while (app.turn()) {
    if (interrupted()) throw std::runtime_error("interrupted");
  }
}

}  // namespace wobble
