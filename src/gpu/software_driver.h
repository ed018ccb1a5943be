#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace wobble {

// OpenGL tells this only by the renderer's name.
inline bool is_software_driver(std::string_view renderer) {
  return std::ranges::any_of(std::array{"llvmpipe", "softpipe", "Software", "SwiftShader", "Basic Render"},
                             [&](const char* word) { return renderer.find(word) != std::string_view::npos; });
}

}  // namespace wobble
