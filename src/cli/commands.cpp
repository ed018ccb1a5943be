#include "cli/commands.h"

#include "io/scene_files.h"

namespace wobble {

Scene scene_of(const Options& options) {
  Scene scene = options.scene.empty() ? load_built_in(default_scene) : load_scene(options.scene);
  for (const std::string& assignment : options.assignments) apply_assignment(scene, assignment);
  return scene;
}

}  // namespace wobble
