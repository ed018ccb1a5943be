// TOML out.
#pragma once

#include "scene/scene.h"

namespace wobble {

// Only the keys that the scene gives, in the reference's order. It reads back to an equal scene.
// Every comment in `previous`, the text that this will replace, is kept: beside its key or table if that is still
// there, and else at the end.
std::string scene_to_toml(const Scene& scene, std::string_view previous = {});

}  // namespace wobble
