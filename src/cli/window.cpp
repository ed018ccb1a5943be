#include "app/app.h"
#include "cli/commands.h"
#include "io/platform/system.h"

namespace wobble {

void window_command(const Options& options) try {
  App app(as_document(start_of(options), options.scene), options.threads,
          options.scene.empty() && options.assignments.empty());
  close_own_console();
  // Ctrl+C then leaves no half-made film, and unsaved edits stay for the next start.
  catch_interrupts();
  while (app.turn()) {
    if (interrupted()) throw std::runtime_error("interrupted");
  }
} catch (const std::exception& error) {
  show_if_started_from_desktop(error.what());
  throw;
}

}  // namespace wobble
