#include "io/scene_files.h"

#include <fmt/core.h>

#include <algorithm>

#include "io/input_file.h"
#include "io/platform.h"
#include "scene/toml_reader.h"
#include "scene/words.h"

namespace wobble {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::string_view, 8> topics{"Start here", "Cloth",     "Rope",      "Jelly",
                                                 "Contact",    "Particles", "Creatures", "Lessons"};

Scene load_file(const fs::path& path) {
  Scene scene = parse_scene(read_file(path, largest_scene_file), path.string());
  scene.file = fs::absolute(path);
  return scene;
}

std::vector<std::string> built_in_names() {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(data_directory() / "scenes")) {
    if (entry.path().extension() == ".toml") names.push_back(entry.path().stem().string());
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace

std::vector<SceneEntry> built_in_scenes() {
  std::vector<SceneEntry> entries;
  for (const std::string& name : built_in_names()) {
    const Table top = load_built_in(name)[Section::top];
    entries.push_back({name, top.text("title"), top.text("topic"), top.text("description")});
  }
  std::ranges::sort(entries, {}, [](const SceneEntry& entry) {
    return std::tuple(std::ranges::find(topics, entry.topic), entry.name != default_scene, entry.title);
  });
  return entries;
}

fs::path built_in_path(std::string_view name) { return data_directory() / "scenes" / (std::string(name) + ".toml"); }

Scene load_built_in(std::string_view name) { return load_file(built_in_path(name)); }

Scene load_scene(const std::string& file_or_name) {
  std::error_code ignored;
  if (fs::exists(file_or_name, ignored) && !fs::is_directory(file_or_name, ignored)) return load_file(file_or_name);
  const std::vector<std::string> names = built_in_names();
  if (std::ranges::count(names, lower_case(file_or_name)) > 0) return load_built_in(lower_case(file_or_name));
  const std::vector<std::string_view> known(names.begin(), names.end());
  const std::string hint = suggestion(file_or_name, known);
  throw InputError(file_or_name, "there is no such file or built-in scene" +
                                     (hint.empty() ? "; `wobble list` names the scenes" : hint));
}

}  // namespace wobble
