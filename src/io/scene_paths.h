// The files that a scene names, and where they are.
#pragma once

#include <functional>

#include "scene/scene.h"

namespace wobble {

struct NamedFile {
  enum class Kind : std::uint8_t { mesh, texture, scene } kind;
  std::string text;  // As the scene has it.
  KeyPath key;       // That of a body or a collider, or else of a comparison, a lesson's step or the next lesson.

  bool is_in_use() const { return key.key == "mesh" || key.key == "texture"; }
};

std::vector<NamedFile> named_files(const Scene& scene);

// What the scene holds under the old text, it then holds under the new.
void rename_files(Scene& scene, const std::function<std::string(const NamedFile&)>& new_text);

// Where such a text points.
std::filesystem::path file_path(const Scene& scene, const std::string& text);

// Whether the scene holds it, but not from a file that is still there.
bool lacks_file(const Scene& scene, const std::string& text);

// Empty where a program ships the library without its data.
std::filesystem::path built_in_meshes();
bool is_built_in_mesh(const std::filesystem::path& path);

// The texts of its meshes and textures that do not come with Wobble.
std::vector<std::string> own_models(const Scene& scene);

// The scene as if it were kept in `file`: its paths lead from there to the same files, on any machine.
Scene as_if_saved_in(Scene scene, const std::filesystem::path& file);

}  // namespace wobble
