#include "wobble/scene_builder.h"

#include <fmt/format.h>

#include <algorithm>

#include "io/input_file.h"
#include "io/inputs.h"
#include "io/meshes/mesh_file.h"
#include "io/meshes/readers.h"
#include "io/save_scene.h"
#include "io/scene_files.h"
#include "io/snapshot.h"
#include "scene/edits.h"
#include "scene/toml_reader.h"
#include "scene/toml_writer.h"
#include "scene/words.h"

namespace wobble {
namespace {

Section repeating_section(std::string_view table, const std::string& origin) {
  const auto* const section = std::ranges::find(repeating_sections, lower_case(table), name_of);
  if (section == repeating_sections.end())
    throw InputError(origin, "expected body, emitter, collider, force, tie, joint, probe or step");
  return *section;
}

KeyPath known_key(const Scene& scene, std::string_view path) {
  const KeyPath key = scene.resolve(path, abridged(path));
  // Setting an unknown key gives the message that suggests a known one.
  if (scene[key.table].parameter(key.key) == nullptr) Table(scene[key.table]).set(key.key, 0, abridged(path));
  return key;
}

// A scene with no file finds its models from the working directory, which may change before they are read.
void note_place(Scene& scene, const NamedFile& file) {
  if (!scene.file.empty() || file.text.empty() || lacks_file(scene, file.text)) return;
  const std::filesystem::path here = absolute(file_path(Scene(), file.text));
  if (std::error_code ignored; !exists(here, ignored)) return;
  // The same text may have meant another file in another directory.
  if (scene.found_at.try_emplace(file.text, here).first->second != here && file.is_in_use())
    scene[file.key.table].replace(file.key.key, here.string());
}

void note_places(Scene& scene, const std::function<bool(const KeyPath&)>& is_new) {
  for (const NamedFile& file : named_files(scene)) {
    if (is_new(file.key)) note_place(scene, file);
  }
}

}  // namespace

SceneBuilder::SceneBuilder() : SceneBuilder(Scene()) {}
SceneBuilder::SceneBuilder(Scene scene) : scene_(std::make_shared<const Scene>(std::move(scene))) {}

SceneBuilder SceneBuilder::load(const std::string& file_or_name) { return SceneBuilder(load_scene(file_or_name)); }

SceneBuilder SceneBuilder::parse(std::string_view toml) {
  const std::string label = "scene";
  if (toml.size() > largest_scene_file)
    throw InputError(label, fmt::format("the text is larger than the limit of {} MB", largest_scene_file >> 20U));
  Scene scene = parse_scene(decode_text(std::string(toml), label), label);
  note_places(scene, [](const KeyPath&) { return true; });
  return SceneBuilder(std::move(scene));
}

SceneBuilder& SceneBuilder::add(std::string_view table, std::string_view type, std::string_view name) {
  const std::string origin = fmt::format("add {} {}", abridged(table), abridged(type));
  Table added(repeating_section(table, origin), origin);
  added.set("type", std::string(type), origin);
  if (!name.empty()) added.set("name", std::string(name), origin);
  Scene scene = *scene_;
  scene.add(std::move(added));
  scene.settle_names();
  return *this = SceneBuilder(std::move(scene));
}

SceneBuilder& SceneBuilder::set(std::string_view path, std::string_view value) {
  Scene scene = *scene_;
  const std::string origin = "set " + abridged(path);
  const KeyPath changed = scene.resolve(path, origin);
  scene.assign(path, value, origin);
  note_places(scene, [&](const KeyPath& key) { return key == changed; });
  return *this = SceneBuilder(std::move(scene));
}

SceneBuilder& SceneBuilder::set(std::string_view path, double value) { return set(path, Value(value).to_toml()); }

SceneBuilder SceneBuilder::from_bytes(std::string_view bytes) { return SceneBuilder(decode_scene(bytes, "scene")); }

std::vector<std::string> SceneBuilder::built_in_names() {
  std::vector<std::string> names;
  for (const SceneEntry& entry : built_in_scenes()) names.push_back(entry.name);
  return names;
}

std::vector<SceneKey> SceneBuilder::keys() {
  std::vector<SceneKey> rows;
  for (std::size_t section = 0; section < section_names.size(); ++section) {
    for (const Parameter& p : parameters_of(static_cast<Section>(section))) {
      rows.push_back({std::string(section_names[section]), std::string(p.key), std::string(p.types),
                      std::string(p.unit), std::string(p.fallback), std::string(p.help)});
    }
  }
  return rows;
}

SceneBuilder& SceneBuilder::add_table(std::string_view table, std::string_view keys) {
  const std::string origin = "add " + abridged(table);
  Table added(repeating_section(table, origin), origin);
  const std::optional<Value> given = parse_value(keys);
  if (!given || !given->is_record()) throw InputError(origin, "expected a TOML table, as { type = 'rope' }");
  std::vector<std::string> order(given->keys().begin(), given->keys().end());
  std::ranges::stable_sort(order, {}, [](const std::string& key) { return std::ranges::find(deciding_keys, key); });
  for (const std::string& key : order) added.set(key, *given->find(key), origin);
  Scene scene = *scene_;
  const TableId id = scene.add(std::move(added));
  scene.settle_names();
  note_places(scene, [&](const KeyPath& key) { return key.table == id; });
  return *this = SceneBuilder(std::move(scene));
}

SceneBuilder& SceneBuilder::reset(std::string_view path) {
  Scene scene = *scene_;
  set_key(scene, known_key(scene, path), std::nullopt);
  return *this = SceneBuilder(std::move(scene));
}

SceneBuilder& SceneBuilder::remove(std::string_view table, std::string_view name) {
  const std::string origin = "remove " + abridged(table);
  const std::optional<TableId> id = scene_->find(repeating_section(table, origin), name);
  if (!id) throw InputError(origin, fmt::format("none is named \"{}\"", abridged(name)));
  Scene scene = *scene_;
  remove_table(scene, *id);
  return *this = SceneBuilder(std::move(scene));
}

SceneBuilder& SceneBuilder::add_mesh(std::string_view name, std::span<const Vec3> vertices,
                                     std::span<const std::size_t> corners, std::size_t corners_per_face) {
  const std::string origin = abridged(name);
  if (corners_per_face < 3 || corners.size() % corners_per_face != 0)
    throw InputError(origin, "each face needs the same number of corners, and at least three");
  if (corners.size() / corners_per_face * (corners_per_face - 2) > most_triangles) refuse_mesh_size(origin);
  PolygonSoup soup;
  for (const Vec3& v : vertices) soup.vertices.emplace_back(v.x, v.y, v.z);
  for (const std::size_t corner : corners) {
    if (corner >= vertices.size())
      throw InputError(origin, fmt::format("a face names vertex {}, but there are {}", corner, vertices.size()));
    soup.corners.push_back({static_cast<Index>(corner)});
  }
  soup.faces.assign(corners.size() / corners_per_face, {static_cast<Index>(corners_per_face)});
  Scene scene = *scene_;
  scene.meshes[std::string(name)] = std::make_shared<const SurfaceMesh>(mesh_from(std::move(soup), origin));
  scene.found_at.erase(std::string(name));
  return *this = SceneBuilder(std::move(scene));
}

std::optional<std::string> SceneBuilder::value(std::string_view path) const {
  const KeyPath key = known_key(*scene_, path);
  const Value* found = (*scene_)[key.table].find(key.key);
  return found != nullptr ? std::optional(found->to_toml()) : std::nullopt;
}

std::vector<std::string> SceneBuilder::names(std::string_view table) const {
  std::vector<std::string> list;
  for (const Table& own : scene_->all(repeating_section(table, abridged(table)))) list.push_back(own.name());
  return list;
}

std::string SceneBuilder::to_bytes() const { return encode_snapshot(with_meshes(*scene_), State()); }

std::string SceneBuilder::to_toml() const { return scene_to_toml(*scene_); }
void SceneBuilder::save(const std::filesystem::path& path) const { save_scene(*scene_, path); }

std::vector<std::filesystem::path> SceneBuilder::files() const {
  std::vector<std::filesystem::path> all = files_needed_by(*scene_);
  if (!scene_->file.empty()) all.push_back(scene_->file);
  return all;
}

}  // namespace wobble
