#include "io/scene_paths.h"

#include <set>

#include "io/input_file.h"
#include "io/meshes/readers.h"
#include "io/platform/places.h"
#include "scene/toml_reader.h"
#include "scene/words.h"

namespace wobble {
namespace {

namespace fs = std::filesystem;

using NewText = std::function<std::string(const NamedFile&)>;

// A path that ends so names a built-in mesh, wherever Wobble is installed.
constexpr std::string_view built_in_ending = "wobble/scenes/meshes";

std::optional<NamedFile::Kind> kind_of_key(std::string_view path) {
  const std::string lower = lower_case(trimmed_line(path));
  if (lower.ends_with(".mesh")) return NamedFile::Kind::mesh;
  return lower.ends_with(".texture") ? std::optional(NamedFile::Kind::texture) : std::nullopt;
}

// Of PATH=VALUE.
Value renamed_change(const Value& change, const KeyPath& key, const NewText& new_text) {
  const std::string& text = change.text();
  const std::size_t sign = text.find('=');
  const auto kind = kind_of_key(text.substr(0, sign));
  if (!kind || sign == std::string::npos) return change;
  const std::string_view typed = trimmed_line(std::string_view(text).substr(sign + 1));
  const std::optional<Value> parsed = parse_value(typed);
  const NamedFile file{*kind, parsed && parsed->is_text() ? parsed->text() : std::string(typed), key};
  const std::string next = new_text(file);
  return next == file.text ? change : text.substr(0, sign + 1) + Value(next).to_toml();
}

// The new value of each key that names files.
std::vector<std::pair<KeyPath, Value>> renamed_values(const Scene& scene, const NewText& new_text) {
  std::vector<std::pair<KeyPath, Value>> values;
  const auto visit = [&](Section section, const char* name, const auto& renamed) {
    for (std::size_t index = 0; index < scene.all(section).size(); ++index) {
      const KeyPath key{{section, index}, name};
      if (!scene[key.table].gives(name)) continue;
      const Value& given = *scene[key.table].find(name);
      std::vector<Value> items;
      for (const Value& item : given.is_list() ? given.items() : std::span(&given, 1))
        items.push_back(item.is_text() ? renamed(item, key) : item);
      values.emplace_back(key, given.is_list() ? Value::list(std::move(items)) : items[0]);
    }
  };
  const auto as = [&](NamedFile::Kind kind) {
    return [&new_text, kind](const Value& item, const KeyPath& key) -> Value {
      return new_text({kind, item.text(), key});
    };
  };
  for (const Section section : {Section::body, Section::collider}) {
    visit(section, "mesh", as(NamedFile::Kind::mesh));
    visit(section, "texture", as(NamedFile::Kind::texture));
  }
  if (const Table& compare = scene[Section::compare]; compare.gives("vary")) {
    if (const auto kind = kind_of_key(compare.text("vary"))) visit(Section::compare, "values", as(*kind));
  }
  for (const char* name : {"set", "answer"})
    visit(Section::step, name,
          [&](const Value& item, const KeyPath& key) { return renamed_change(item, key, new_text); });
  // Otherwise it is a built-in scene's name.
  if (std::error_code ignored; scene[Section::top].gives("next") &&
                               fs::is_regular_file(file_path(scene, scene[Section::top].text("next")), ignored))
    visit(Section::top, "next", as(NamedFile::Kind::scene));
  return values;
}

}  // namespace

std::vector<NamedFile> named_files(const Scene& scene) {
  std::vector<NamedFile> files;
  renamed_values(scene, [&](const NamedFile& file) { return files.emplace_back(file).text; });
  return files;
}

void rename_files(Scene& scene, const NewText& new_text) {
  std::map<std::string, std::string> renamed;
  const auto once = [&](const NamedFile& file) {
    if (!renamed.contains(file.text)) renamed[file.text] = new_text(file);
    return renamed[file.text];
  };
  for (const auto& [key, value] : renamed_values(scene, once)) scene[key.table].replace(key.key, value);
  const auto move = [&](auto& held) {
    std::remove_reference_t<decltype(held)> moved;
    for (const auto& [text, item] : held) {
      if (renamed.contains(text)) moved[renamed[text]] = item;
    }
    held = std::move(moved);
  };
  move(scene.meshes);
  move(scene.textures);
  move(scene.found_at);
}

fs::path file_path(const Scene& scene, const std::string& text) {
  if (const auto found = scene.found_at.find(text); found != scene.found_at.end()) return found->second;
  fs::path path = find_beside(scene.file, text);
  std::error_code ignored;
  if (!path.parent_path().generic_string().ends_with(built_in_ending) || fs::exists(path, ignored)) return path;
  return built_in_meshes() / path.filename();
}

bool lacks_file(const Scene& scene, const std::string& text) {
  std::error_code ignored;
  return (scene.meshes.contains(text) || scene.textures.contains(text)) &&
         !(scene.found_at.contains(text) && fs::exists(scene.found_at.at(text), ignored));
}

fs::path built_in_meshes() try { return data_directory() / "scenes/meshes"; } catch (const std::runtime_error&) {
  return {};
}

bool is_built_in_mesh(const fs::path& path) {
  std::error_code ignored;
  return path.parent_path().filename() == "meshes" && fs::equivalent(path.parent_path(), built_in_meshes(), ignored);
}

std::vector<std::string> own_models(const Scene& scene) {
  std::set<std::string> texts;
  for (const NamedFile& file : named_files(scene)) {
    if (file.kind != NamedFile::Kind::scene && !is_built_in_mesh(file_path(scene, file.text))) texts.insert(file.text);
  }
  return {texts.begin(), texts.end()};
}

Scene as_if_saved_in(Scene scene, const fs::path& file) {
  const fs::path place = file.empty() ? file : fs::absolute(file);
  rename_files(scene, [&](const NamedFile& named) {
    if (lacks_file(scene, named.text)) return named.text;
    const fs::path path = fs::absolute(file_path(scene, named.text));
    if (is_built_in_mesh(path) && !is_built_in_mesh(place.parent_path() / "meshes" / path.filename()))
      return (built_in_ending / path.filename()).generic_string();
    return (place.empty() ? path : fs::proximate(path, place.parent_path())).generic_string();
  });
  scene.file = place;
  return scene;
}

}  // namespace wobble
