// Public: a scene, loaded or put together key by key.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "wobble/errors.h"

namespace wobble {

class Scene;

// A value: copies are cheap and independent. A call that throws InputError changes nothing.
class WOBBLE_PUBLIC SceneBuilder {
 public:
  // With nothing in it.
  SceneBuilder();

  // From a scene file, a mesh, or a built-in scene's name.
  static SceneBuilder load(const std::string& file_or_name);
  // From the text of a scene file. Meshes are found from the working directory.
  static SceneBuilder parse(std::string_view toml);

  // As in add("body", "cloth", "flag"). `table` is body, emitter, collider, force or tie. With no name it is named
  // after its type.
  SceneBuilder& add(std::string_view table, std::string_view type, std::string_view name = {});
  // As --set takes them: set("body.flag.pins", "['u0']").
  SceneBuilder& set(std::string_view path, std::string_view value);
  SceneBuilder& set(std::string_view path, double value);

  std::string to_toml() const;
  void save(const std::filesystem::path& path) const;

 private:
  friend class Simulation;

  explicit SceneBuilder(Scene scene);

  std::shared_ptr<const Scene> scene_;
};

}  // namespace wobble
