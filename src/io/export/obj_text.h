// OBJ files and their materials.
#pragma once

#include <map>

#include "io/export/geometry.h"

namespace wobble {

// The materials that are worth a file: those of models, and textures.
class MaterialLibrary {
 public:
  // Its files are STEM.mtl, and STEM.CHECKSUM.png or .jpg for each texture.
  MaterialLibrary(std::string_view stem, std::span<const BodyGeometry> bodies);

  // By name. Empty if no body needs a library.
  const std::map<std::string, std::string>& files() const { return files_; }
  const std::string& file_name() const { return file_name_; }
  const std::string& name_of(std::size_t body, Index material) const {
    return names_[body][std::min<std::size_t>(material, names_[body].size() - 1)];
  }

 private:
  std::string file_name_;
  std::vector<std::vector<std::string>> names_;  // By body.
  std::map<std::string, std::string> files_;
};

class ObjText {
 public:
  explicit ObjText(const MaterialLibrary& library);

  // What is added from now on belongs to it. The name is one of distinct_names().
  void begin_object(std::string_view name);
  // `body` counts among those of the library.
  void add(std::size_t body, const BodyGeometry& geometry, std::span<const glm::vec3> points);
  void add_points(std::span<const glm::vec3> points);
  void add_mesh(const Mesh& mesh, std::string_view material);
  // It ends the file.
  std::string finish();

 private:
  void add_vertices(std::span<const glm::vec3> points, std::span<const glm::vec3> colours);
  void keep_loose_vertices();
  void add_faces(std::size_t body, const PolygonSoup& polygons);

  const MaterialLibrary& library_;
  std::string text_;
  std::string object_;                                // Its line, until it has a vertex.
  std::vector<bool> joined_;                          // For each of its vertices: whether a face or a line has it.
  std::size_t vertices_ = 1, uvs_ = 1, normals_ = 1;  // The next of each.
};

// For part of a file's name. It cannot lead to another folder, and an OBJ file can refer to it.
std::string plain_name(std::string_view name);

// For an object or a material. It cannot end its line, start a comment or run on to the next.
std::string obj_name(std::string_view name);

// The sources' names as `tidy` makes them, and numbered where two would differ at most in their letter case. A name
// that is tidy already has the first claim to itself.
std::vector<std::string> distinct_names(const Model& model, std::string (*tidy)(std::string_view));

}  // namespace wobble
