// One key with several values, to run side by side.
#pragma once

#include "scene/scene.h"

namespace wobble {

inline constexpr std::size_t most_panes = 4;

struct Variation {
  std::string path;  // As in --set. Empty if nothing varies.
  std::vector<Value> values;

  bool operator==(const Variation&) const = default;
};

// These throw InputError.

// Reads PATH=A,B,C. Commas inside brackets or quotes belong to their value.
Variation parse_variation(const Scene& scene, std::string_view text);
// What the scene's [compare] table asks for.
Variation variation_in(const Scene& scene);
Scene varied(Scene scene, const Variation& variation, std::size_t index);

}  // namespace wobble
