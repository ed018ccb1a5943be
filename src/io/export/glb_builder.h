// Puts a GLB file together. Each frame after the first is a morph target, and the animation turns them on one at a
// time.
#pragma once

#include <tiny_gltf.h>

#include "scene/coating.h"
#include "scene/meshes/mesh.h"
#include "sim/model/motion.h"

namespace wobble {

class GlbBuilder {
 public:
  struct Object {
    std::string name;
    Coating coating;
    Mesh mesh;                            // With no triangles it is lines, or else points.
    std::vector<ShadedMesh::Part> parts;  // Each has its own run of vertices. None means one.
    std::vector<std::array<Index, 2>> lines;
    bool has_uvs = false;
    bool has_colours = false;
    bool normals_turn = true;
  };

  GlbBuilder(std::size_t frames, double frame_rate);

  // The next three act on the object that was added last.
  void add(Object object);
  void add_frame(std::span<const MeshVertex> vertices);
  // One placement, or one for each frame.
  void place(std::span<const Placement> placements);
  // It is scaled to nothing in all frames but this one.
  void show_only_in(std::size_t frame);

  std::string finish();

 private:
  template <class T>
  int add_view(std::span<const T> items, int target);
  template <class T>
  int add_accessor(const std::vector<T>& items, int type, int target);
  int add_vectors(const std::vector<glm::vec3>& vectors);
  int add_weights();
  int add_texture(const TextureMap& map);
  int add_material(const SurfaceMaterial& material);
  tinygltf::Primitive primitive_of(const ShadedMesh::Part& part, Range vertices);
  int add_times(const std::vector<double>& frames);
  // With times of its own, it goes in steps.
  void animate(const char* path, int values, int times = -1);

  tinygltf::Model gltf_;
  std::size_t frames_;
  double frame_rate_;
  int times_ = -1;  // accessors
  int weights_ = -1;
  std::vector<SurfaceMaterial> materials_;
  std::map<const Texture*, int> images_;
  Object object_;
  std::vector<Range> vertices_;  // Of each of its parts.
};

}  // namespace wobble
