// Keeps an output from replacing what it was made from.
#pragma once

#include "scene/scene.h"

namespace wobble {

// Every file that the scene names, also for a pane or a step of its lesson, and those that its meshes need. Its own
// file is not among them.
std::vector<std::filesystem::path> files_needed_by(Scene scene);

// Throws InputError if `output` is the scene's file or one of those. A folder is refused if one is among its frames.
void refuse_to_replace_inputs(const std::filesystem::path& output, const Scene& scene);

// The same for one file.
void refuse_to_replace(const std::filesystem::path& output, const std::filesystem::path& input);

}  // namespace wobble
