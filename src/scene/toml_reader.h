// TOML in.
#pragma once

#include "scene/scene.h"

namespace wobble {

inline constexpr std::size_t deepest_nesting = 32;

// `text` is UTF-8, and `label` names it in messages. Throws InputError.
Scene parse_scene(std::string_view text, const std::string& label);

// Any TOML file, as a record. Throws InputError.
Value parse_document(std::string_view text);

// Empty if the text is not one TOML value.
std::optional<Value> parse_value(std::string_view text);

}  // namespace wobble
