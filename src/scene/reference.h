#pragma once

#include <string>

namespace wobble {

// Every key of a scene file, and every named material, as the Markdown tables of docs/scenes.md.
std::string scene_reference();

}  // namespace wobble
