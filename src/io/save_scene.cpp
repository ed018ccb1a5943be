#include "io/save_scene.h"

#include <fmt/format.h>

#include "io/archive.h"
#include "io/input_file.h"
#include "io/inputs.h"
#include "io/meshes/mesh_file.h"
#include "io/model_copy.h"
#include "io/output_file.h"
#include "io/scene_files.h"
#include "io/signature.h"
#include "io/snapshot.h"
#include "scene/toml_writer.h"

namespace wobble {
namespace {

namespace fs = std::filesystem;

ModelCopy held_copy(const Scene& scene, const NamedFile& file) {
  return scene.meshes.contains(file.text) ? copy_of(scene.meshes.at(file.text)) : copy_of(scene.textures.at(file.text));
}

// A snapshot's model is often still where its path says, from here, from the new file or from the built-in scenes.
std::optional<fs::path> find_original(const Scene& scene, const NamedFile& file, const ModelCopy& copy,
                                      const fs::path& path) {
  for (const fs::path& from : {scene.file, path, built_in_meshes()}) {
    Scene other;
    other.file = from;
    try {
      attach_file(other, file);
      if (held_copy(other, file) == copy) return other.found_at.at(file.text);
    } catch (const InputError&) {
      continue;
    }
  }
  return std::nullopt;
}

// A new file is named after its contents, so it never has to replace another.
void give_models_files(Scene& scene, const fs::path& path, OutputFiles& files) {
  std::map<std::string, std::string> written;
  for (const NamedFile& file : named_files(scene)) {
    if (!lacks_file(scene, file.text) || written.contains(file.text)) continue;
    const ModelCopy copy = held_copy(scene, file);
    if (const std::optional<fs::path> original = find_original(scene, file, copy, path)) {
      scene.found_at[file.text] = *original;
      continue;
    }
    const std::string name = fmt::format("{}.{:016x}{}", path.stem().string(), checksum(copy.bytes), copy.extension);
    refuse_foreign_file(path, path.parent_path() / name, copy.bytes);
    if (!fs::exists(path.parent_path() / name)) files.add(path.parent_path() / name, copy.bytes);
    scene.found_at.erase(file.text);
    written[file.text] = name;
  }
  rename_files(scene,
               [&](const NamedFile& file) { return written.contains(file.text) ? written[file.text] : file.text; });
}

}  // namespace

void save_scene(const Scene& scene, const fs::path& path) {
  for (const fs::path& input : files_needed_by(scene)) refuse_to_replace(path, input);
  if (has_snapshot_ending(path)) {
    const Start start = start_of(as_if_saved_in(with_meshes(scene), path));
    return write_file(path, encode_snapshot(start.scene, start.state));
  }
  const std::string previous =
      fs::is_regular_file(output_target(path)) ? decode_text(read_file(path, largest_scene_file), path.string()) : "";
  OutputFiles files;
  Scene saved = scene;
  give_models_files(saved, path, files);
  const std::string text = scene_to_toml(as_if_saved_in(std::move(saved), path), previous);
  if (text.size() > largest_scene_file)
    throw InputError(path.string(), fmt::format("it would pass the limit of {} MB for a scene file; end the name in {}",
                                                largest_scene_file >> 20U, snapshot_extension));
  files.add(path, text);
  files.commit();
}

}  // namespace wobble
