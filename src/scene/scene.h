// What a scene file says.
#pragma once

#include <filesystem>

#include "scene/meshes/surface_mesh.h"
#include "scene/table.h"

namespace wobble {

// Of a repeating kind.
constexpr std::size_t most_tables(Section section) {
  if (section == Section::probe) return 100;
  return section == Section::body || section == Section::joint ? 5000 : 1000;
}

// Which table of a scene.
struct TableId {
  Section section = Section::top;
  std::size_t index = 0;

  bool operator==(const TableId&) const = default;
};

// A key, found from a path such as body.flag.stretch.stiffness.
struct KeyPath {
  TableId table;
  std::string key;

  bool operator==(const KeyPath&) const = default;
};

class Scene {
 public:
  Scene();

  std::span<const Table> all(Section section) const { return tables_[static_cast<std::size_t>(section)]; }
  const Table& operator[](Section section) const { return all(section).front(); }
  Table& operator[](Section section) { return (*this)[TableId{section, 0}]; }
  const Table& operator[](TableId id) const { return tables_[static_cast<std::size_t>(id.section)].at(id.index); }
  Table& operator[](TableId id) { return tables_[static_cast<std::size_t>(id.section)].at(id.index); }
  bool has(TableId id) const { return id.index < all(id.section).size(); }
  std::optional<TableId> find(Section section, std::string_view name) const;

  // Counts the bodies, then the emitters. Throws InputError.
  std::size_t source_named(std::string_view name, const std::string& origin) const;
  TableId add(Table table);
  void remove(TableId id);

  // Gives each table that lacks one a name, and references the letter case of what they name. Throws InputError if a
  // name is used twice.
  void settle_names();
  std::string unused_name(std::string_view stem) const;

  // These throw InputError.
  KeyPath resolve(std::string_view path, const std::string& origin) const;
  void assign(std::string_view path, std::string_view value, const std::string& origin);
  // Reads a value as typed on a command line, where text needs no quotes.
  Value typed_value(const KeyPath& key, std::string_view text) const;

  std::string path_of(const KeyPath& key) const;

  bool operator==(const Scene& other) const { return tables_ == other.tables_; }

  std::filesystem::path file;  // Empty if it has none. Meshes are found beside it.
  std::map<std::string, std::shared_ptr<const SurfaceMesh>> meshes;  // By the text of each `mesh` key.
  std::map<std::string, std::shared_ptr<const Texture>> textures;    // Likewise for `texture`.
  // Where each of those was found, in full. One from a snapshot or from arrays has no file.
  std::map<std::string, std::filesystem::path> found_at;

 private:
  std::array<std::vector<Table>, section_names.size()> tables_;
};

// Takes PATH=VALUE, as --set does.
void apply_assignment(Scene& scene, std::string_view assignment);

}  // namespace wobble
