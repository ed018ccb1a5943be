#include "io/scene_files.h"

#include <fmt/format.h>

#include <algorithm>

#include "io/input_file.h"
#include "io/meshes/mesh_file.h"
#include "io/model_copy.h"
#include "io/platform/places.h"
#include "io/snapshot.h"
#include "scene/edits.h"
#include "scene/meshes/placed_mesh.h"
#include "scene/toml_reader.h"
#include "scene/words.h"

namespace wobble {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::string_view, 13> topics{"Start here", "Lessons",    "Labs",         "Cloth",   "Rope",
                                                  "Jelly",      "Structures", "Rigid bodies", "Liquids", "Contact",
                                                  "Particles",  "Creatures",  "Experiments"};

Scene parse_file(const fs::path& path) {
  std::string bytes = read_file(path, largest_scene_file);
  if (is_snapshot(bytes)) throw InputError(path.string(), "a snapshot must be a file, and not a pipe");
  Scene scene = parse_scene(decode_text(std::move(bytes), path.string()), path.string());
  scene.file = fs::absolute(path);
  return scene;
}

TableId add_loaded_model(Scene& scene, const fs::path& mesh, MeshRole role) {
  auto loaded = std::make_shared<const SurfaceMesh>(load_mesh(mesh));
  // If the file has been replaced since an earlier import, that one keeps its shape.
  const std::string text = fs::absolute(mesh).string();
  if (scene.meshes.contains(text) && copy_of(scene.meshes[text]) != copy_of(loaded)) {
    std::string earlier = text;
    while (scene.meshes.contains(earlier)) earlier += " (earlier)";
    scene.found_at.erase(text);
    rename_files(scene, [&](const NamedFile& file) { return file.text == text ? earlier : file.text; });
  }
  const TableId id = add_model(scene, mesh, role);
  if (loaded->soup->is_coloured()) scene[id].reset("color");
  scene.meshes[text] = std::move(loaded);
  scene.found_at[text] = text;
  return id;
}

// Enough particles to fold well, and few enough for real time.
std::optional<double> edge_length_for(const SurfaceMesh& mesh) {
  constexpr double wanted_vertices = 1500;
  const double edge = std::sqrt(1.15 * mesh.area() / wanted_vertices);
  const auto is_even = [&](const Triangle& t) {
    const auto [a, b, c] = std::array{mesh.vertices[t[0]], mesh.vertices[t[1]], mesh.vertices[t[2]]};
    const double longest = std::max({glm::distance(a, b), glm::distance(b, c), glm::distance(c, a)});
    return longest < 2.5 * edge && glm::length(glm::cross(b - a, c - a)) > 0.25 * edge * longest;
  };
  if (std::ranges::all_of(mesh.triangles, is_even)) return std::nullopt;
  return std::max(std::round(1000 * edge), 5.0) / 1000;
}

Scene stage_with(const fs::path& mesh) {
  Scene scene = parse_file(built_in_path("empty"));
  scene[Section::top].set("title", decode_text(mesh.filename().string(), mesh.string()));
  scene[Section::top].set("description", "Your model as a jelly. Under Edit, change its up axis, or make it cloth.");
  add_loaded_model(scene, mesh, MeshRole::jelly);
  return scene;
}

Scene load_file(const fs::path& path) {
  refuse_unread_format(path);
  Scene scene = parse_file(path);
  attach_meshes(scene);
  return scene;
}

std::vector<std::string> methods_in(const Scene& scene) {
  std::vector<std::string> methods;
  if (scene[Section::solver].gives("integrator")) methods.push_back(scene[Section::solver].text("integrator"));
  for (const Value& value : scene[Section::compare].items("values")) {
    if (value.is_text()) methods.push_back(value.text());
  }
  for (const Section section : {Section::body, Section::emitter}) {
    for (const Table& table : scene.all(section)) {
      if (table.gives_material()) methods.push_back(table.text("material"));
    }
  }
  return methods;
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
    const Scene scene = parse_file(built_in_path(name));
    const Table& top = scene[Section::top];
    entries.push_back({name, top.text("title"), top.text("topic"), top.text("description"), methods_in(scene)});
  }
  std::ranges::sort(entries, {}, [](const SceneEntry& entry) {
    return std::tuple(std::ranges::find(topics, entry.topic), entry.name != default_scene, entry.title);
  });
  return entries;
}

fs::path built_in_path(std::string_view name) { return data_directory() / "scenes" / (std::string(name) + ".toml"); }

Scene load_built_in(std::string_view name) { return load_file(built_in_path(name)); }

bool is_built_in(const Scene& scene) {
  std::error_code ignored;
  return fs::equivalent(scene.file.parent_path(), data_directory() / "scenes", ignored);
}

TableId add_model(Scene& scene, const fs::path& mesh, MeshRole role) {
  constexpr std::array<std::string_view, 5> roles{
      R"({ type = "jelly", center = [0, 0.9, 0], density = 300, youngs_modulus = 40000, poisson_ratio = 0.45, damping = 0.002, color = "amber" })",
      R"({ type = "cloth", center = [0, 0.9, 0], material = "cotton", self_collision = true })",
      R"({ type = "cloth", center = [0, 0.9, 0], material = "latex", pressure = 40 })",
      R"({ type = "mesh", center = [0, 0.5, 0] })",
      R"({ type = "rigid", center = [0, 0.9, 0], mass = 5, friction = 0.5 })"};
  Table table(role == MeshRole::collider ? Section::collider : Section::body, mesh.string());
  const Value keys = parse_value(roles[static_cast<std::size_t>(role)]).value();
  table.set("type", *keys.find("type"));
  table.set("mesh", fs::absolute(mesh).string(), mesh.string());
  for (std::size_t k = 0; k < keys.items().size(); ++k) table.set(keys.keys()[k], keys.items()[k], mesh.string());
  table.set("fit", 1);
  table.set("name", "model");
  return add_table(scene, std::move(table));
}

TableId drop_model(Scene& scene, const fs::path& mesh, MeshRole role) {
  const TableId id = add_loaded_model(scene, mesh, role);
  Table& table = scene[id];
  if (lower_case(mesh.extension().string()) == ".stl") table.set("up", "z");
  if (role == MeshRole::collider) {
    const auto [low, high] = placed_mesh(scene, table).bounds();
    const glm::dvec3 centre = table.vector("center");
    table.set("center", glm::dvec3(centre.x, (high.y - low.y) / 2, centre.z));
    if (scene.meshes[table.text("mesh")]->soup->rig) table.set("animation", 0);
  } else if (role == MeshRole::cloth || role == MeshRole::balloon) {
    if (const std::optional<double> edge = edge_length_for(placed_mesh(scene, table))) table.set("edge_length", *edge);
  }
  return id;
}

Scene load_scene(const std::string& file_or_name) {
  if (is_snapshot_file(file_or_name)) return decode_scene(read_file(file_or_name, largest_snapshot), file_or_name);
  std::error_code ignored;
  if (fs::exists(file_or_name, ignored) && !fs::is_directory(file_or_name, ignored))
    return is_mesh_file(file_or_name) ? stage_with(file_or_name) : load_file(file_or_name);
  const std::vector<std::string> names = built_in_names();
  if (std::ranges::count(names, lower_case(file_or_name)) > 0) return load_built_in(lower_case(file_or_name));
  const std::vector<std::string_view> known(names.begin(), names.end());
  const std::string hint = suggestion(file_or_name, known);
  throw InputError(file_or_name, "there is no such file or built-in scene" +
                                     (hint.empty() ? "; `wobble list` names the scenes" : hint));
}

}  // namespace wobble
