#include "cli/commands.h"

#include "io/meshes/mesh_file.h"
#include "io/scene_files.h"
#include "lab/frame.h"

namespace wobble {

Start start_of(const Options& options) {
  const auto assigned = [&](Scene scene) {
    for (const std::string& assignment : options.assignments) apply_assignment(scene, assignment);
    attach_meshes(scene);
    return scene;
  };
  if (!is_snapshot_file(options.scene))
    return start_of(assigned(options.scene.empty() ? load_built_in(default_scene) : load_scene(options.scene)));
  Start saved = read_snapshot(options.scene);
  if (options.assignments.empty()) return saved;
  return edited_start(saved, assigned(saved.scene));
}

}  // namespace wobble
