#pragma once

#include "scene/scene.h"

namespace wobble {

// Writes the scene so that it opens again. Throws InputError or std::system_error, and then nothing has changed.
//
// A name that ends in .wobble gets a snapshot of the start, with every model inside. Any other gets TOML, with the
// comments of the file that it replaces. Its paths lead from the new place, and a model that has no file is given one
// beside it.
void save_scene(const Scene& scene, const std::filesystem::path& path);

}  // namespace wobble
