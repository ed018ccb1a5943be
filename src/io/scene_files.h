// Scenes on disk. Everything here throws InputError.
#pragma once

#include "scene/scene.h"

namespace wobble {

inline constexpr std::size_t largest_scene_file = 32U << 20U;  // bytes
inline constexpr std::string_view default_scene = "playground";

struct SceneEntry {
  std::string name;
  std::string title;
  std::string topic;
  std::string description;
};

// In the order of their topics, then by title.
std::vector<SceneEntry> built_in_scenes();

// From a file, or else by a built-in scene's name.
Scene load_scene(const std::string& file_or_name);
Scene load_built_in(std::string_view name);
std::filesystem::path built_in_path(std::string_view name);

}  // namespace wobble
