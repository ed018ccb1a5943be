// Public: a scene, loaded or put together key by key.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "wobble/errors.h"
#include "wobble/vec3.h"

namespace wobble {

class Scene;

// One row of the table of keys. A key has several if its meaning depends on the type.
struct SceneKey {
  std::string table;  // Empty at the top of a scene.
  std::string key;
  std::string types;  // Where it applies. Empty means everywhere in its table.
  std::string unit;
  std::string fallback;  // Its default, in TOML. Empty if it has none.
  std::string help;
};

// A value: copies are cheap and independent. A call that throws InputError changes nothing.
class WOBBLE_PUBLIC SceneBuilder {
 public:
  // With nothing in it.
  SceneBuilder();

  // From a scene file, a snapshot, a mesh, or a built-in scene's name.
  static SceneBuilder load(const std::string& file_or_name);
  // From the text of a scene file. Meshes are found from the working directory.
  static SceneBuilder parse(std::string_view toml);

  // From to_bytes(), or from a snapshot.
  static SceneBuilder from_bytes(std::string_view bytes);

  static std::vector<std::string> built_in_names();
  static std::vector<SceneKey> keys();

  // As in add("body", "cloth", "flag"). `table` is body, emitter, collider, force, tie, joint or probe. With no name it
  // is named after its type.
  SceneBuilder& add(std::string_view table, std::string_view type, std::string_view name = {});
  // As --set takes them: set("body.flag.pins", "['u0']").
  SceneBuilder& set(std::string_view path, std::string_view value);
  SceneBuilder& set(std::string_view path, double value);

  // The same with several keys at once, as a TOML table: add_table("body", "{ type = 'rope', segments = 20 }").
  SceneBuilder& add_table(std::string_view table, std::string_view keys);
  // Gives the key its default again.
  SceneBuilder& reset(std::string_view path);
  // What refers to it is removed too.
  SceneBuilder& remove(std::string_view table, std::string_view name);
  // A mesh that a `mesh` key can then name in place of a file. `corners` lists the vertices of each face in turn, from
  // 0. As in a file, vertices that coincide are welded, unused ones are dropped, and the rest keep their order.
  SceneBuilder& add_mesh(std::string_view name, std::span<const Vec3> vertices, std::span<const std::size_t> corners,
                         std::size_t corners_per_face = 3);

  // The given value or the default, in TOML. Nothing if the key has neither.
  std::optional<std::string> value(std::string_view path) const;
  std::vector<std::string> names(std::string_view table) const;

  std::string to_toml() const;
  // With its meshes and textures.
  std::string to_bytes() const;
  // As TOML, or with its models inside if the name ends in .wobble. A model that has no file is written beside the
  // TOML, as OBJ if it is a bare shape. Throws InputError if it would replace one of the scene's models.
  void save(const std::filesystem::path& path) const;
  // Those that it is made from.
  std::vector<std::filesystem::path> files() const;

 private:
  friend class Fit;
  friend class Simulation;

  explicit SceneBuilder(Scene scene);

  std::shared_ptr<const Scene> scene_;
};

}  // namespace wobble
