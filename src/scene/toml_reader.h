// TOML in.
#pragma once

#include "scene/scene.h"

namespace wobble {

// `text` is UTF-8, and `label` names it in messages. Throws InputError.
Scene parse_scene(std::string_view text, const std::string& label);

// Empty if the text is not one TOML value.
std::optional<Value> parse_value(std::string_view text);

}  // namespace wobble
