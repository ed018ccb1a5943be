// tinygltf parses the file but trusts its offsets and indices, so each is checked here.
#include <fmt/core.h>
#include <tiny_gltf.h>

#include <algorithm>
#include <cstring>
#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/quaternion.hpp>
#include <glm/gtc/type_ptr.hpp>

#include "io/input_file.h"
#include "io/meshes/readers.h"
#include "io/text.h"

namespace wobble {
namespace {

constexpr int deepest_nesting = 200;

template <class T>
T read_as(const unsigned char* bytes) {
  T value{};
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

glm::dmat4 transform_of(const tinygltf::Node& node) {
  if (node.matrix.size() == 16) return glm::make_mat4(node.matrix.data());
  glm::dmat4 matrix(1);
  if (node.translation.size() == 3) matrix = glm::translate(matrix, glm::make_vec3(node.translation.data()));
  if (node.rotation.size() == 4)
    matrix *= glm::mat4_cast(glm::dquat(node.rotation[3], node.rotation[0], node.rotation[1], node.rotation[2]));
  return node.scale.size() == 3 ? glm::scale(matrix, glm::make_vec3(node.scale.data())) : matrix;
}

class Gatherer {
 public:
  Gatherer(const tinygltf::Model& model, std::string label)
      : model_(model), label_(std::move(label)), visited_(model.nodes.size()) {}

  PolygonSoup gather() {
    if (model_.scenes.empty()) {
      for (const tinygltf::Mesh& mesh : model_.meshes) add_mesh(mesh, glm::dmat4(1));
    } else {
      for (const int node : item(model_.scenes, std::max(model_.defaultScene, 0), "scene").nodes)
        add_node(node, glm::dmat4(1), 0);
    }
    return std::move(soup_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { throw InputError(label_, cause); }

  template <class T>
  const T& item(const std::vector<T>& list, int index, std::string_view kind) const {
    if (index < 0 || static_cast<std::size_t>(index) >= list.size())
      refuse(fmt::format("it refers to {} {}, which it does not have", kind, index));
    return list[index];
  }

  template <class Take>
  void read_items(const tinygltf::Accessor& accessor, std::size_t size, const Take& take) const {
    if (accessor.sparse.isSparse) refuse("sparse positions and indices are not supported");
    const tinygltf::BufferView& view = item(model_.bufferViews, accessor.bufferView, "buffer view");
    const std::vector<unsigned char>& data = item(model_.buffers, view.buffer, "buffer").data;
    const std::size_t stride = view.byteStride > 0 ? view.byteStride : size;
    const bool modest = std::max({accessor.count, accessor.byteOffset, view.byteOffset, stride}) <= data.size();
    if (accessor.count > 0 &&
        (!modest || view.byteOffset + accessor.byteOffset + (accessor.count - 1) * stride + size > data.size())) {
      refuse("an accessor reaches past the end of its buffer");
    }
    for (std::size_t k = 0; k < accessor.count; ++k) take(&data[view.byteOffset + accessor.byteOffset + k * stride]);
  }

  std::vector<Index> read_indices(const tinygltf::Primitive& primitive, std::size_t vertices) const {
    std::vector<Index> indices;
    for (Index k = 0; primitive.indices < 0 && k < vertices; ++k) indices.push_back(k);
    if (primitive.indices < 0) return indices;
    const tinygltf::Accessor& accessor = item(model_.accessors, primitive.indices, "accessor");
    const int size = tinygltf::GetComponentSizeInBytes(static_cast<std::uint32_t>(accessor.componentType));
    if (size != 1 && size != 2 && size != 4) refuse("indices must be whole numbers of 8, 16 or 32 bits");
    read_items(accessor, static_cast<std::size_t>(size), [&](const unsigned char* bytes) {
      std::memcpy(&indices.emplace_back(0), bytes, static_cast<std::size_t>(size));
      if (indices.back() >= vertices)
        refuse(fmt::format("a face uses vertex {}, but there are only {}", indices.back(), vertices));
    });
    return indices;
  }

  void add_mesh(const tinygltf::Mesh& mesh, const glm::dmat4& transform) {
    for (const tinygltf::Primitive& primitive : mesh.primitives) {
      const auto position = primitive.attributes.find("POSITION");
      if (position == primitive.attributes.end() || (primitive.mode >= 0 && primitive.mode < TINYGLTF_MODE_TRIANGLES))
        continue;
      const tinygltf::Accessor& accessor = item(model_.accessors, position->second, "accessor");
      if (accessor.type != TINYGLTF_TYPE_VEC3 || accessor.componentType != TINYGLTF_COMPONENT_TYPE_FLOAT)
        refuse("positions must be three floats; export it without quantization");
      if (accessor.count > 3 * most_triangles - soup_.vertices.size()) refuse_mesh_size(label_);
      const auto first = static_cast<Index>(soup_.vertices.size());
      read_items(accessor, 12, [&](const unsigned char* bytes) {
        const auto [x, y, z] = read_as<std::array<float, 3>>(bytes);
        soup_.vertices.emplace_back(transform * glm::dvec4(x, y, z, 1));
      });
      const std::vector<Index> indices = read_indices(primitive, accessor.count);
      const bool fan = primitive.mode == TINYGLTF_MODE_TRIANGLE_FAN;
      for (std::size_t k = 2; k < indices.size(); k += fan || primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP ? 1 : 3) {
        if (soup_.sizes.size() == most_triangles) refuse_mesh_size(label_);
        soup_.corners.insert(soup_.corners.end(),
                             {first + indices[fan ? 0 : k - 2], first + indices[k - 1], first + indices[k]});
        soup_.sizes.push_back(3);
      }
    }
  }

  void add_node(int index, const glm::dmat4& parent, int depth) {
    const tinygltf::Node& node = item(model_.nodes, index, "node");
    if (visited_[index] || depth > deepest_nesting)
      refuse(fmt::format("its nodes are not a tree of at most {} levels", deepest_nesting));
    visited_[index] = true;
    const glm::dmat4 transform = parent * transform_of(node);
    if (node.mesh >= 0) add_mesh(item(model_.meshes, node.mesh, "mesh"), transform);
    for (const int child : node.children) add_node(child, transform, depth + 1);
  }

  const tinygltf::Model& model_;
  std::string label_;
  std::vector<bool> visited_;
  PolygonSoup soup_;
};

// tinygltf copies JSON by recursion, which would overflow the stack.
void check_nesting(std::string_view json, const std::string& label) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < json.size(); ++at) {
    if (quoted && json[at] == '\\') {
      ++at;
    } else if (json[at] == '"') {
      quoted = !quoted;
    } else if (!quoted) {
      depth += (json[at] == '[' || json[at] == '{' ? 1 : 0) - (json[at] == ']' || json[at] == '}' ? 1 : 0);
      if (depth > deepest_nesting)
        throw InputError(label, fmt::format("its JSON is nested more than {} deep", deepest_nesting));
    }
  }
}

// The JSON chunk, after checking that both chunks lie within the file.
std::string_view json_chunk(std::string_view bytes, const std::string& label) {
  const auto word = [&](std::size_t at) -> std::size_t {
    if (at + 4 > bytes.size()) throw InputError(label, "the file is cut short");
    return read_as<std::uint32_t>(reinterpret_cast<const unsigned char*>(bytes.data()) + at);
  };
  const std::size_t json_end = 20 + word(12);
  if (std::max(word(8), json_end) > bytes.size() ||
      (json_end < bytes.size() && json_end + 8 + word(json_end) > bytes.size())) {
    throw InputError(label, "the file is cut short");
  }
  return bytes.substr(20, json_end - 20);
}

bool read_buffer(std::vector<unsigned char>* out, std::string* error, const std::string& path, void* /*user*/) {
  try {
    const std::string bytes = read_file(path, largest_mesh_file);
    out->assign(bytes.begin(), bytes.end());
    return true;
  } catch (const InputError& failure) {
    *error = failure.what();
    return false;
  }
}

}  // namespace

PolygonSoup read_gltf(const std::string& bytes, const std::filesystem::path& path) {
  const std::string label = path.string();
  const bool binary = bytes.starts_with("glTF");
  const std::string text = binary ? "" : decode_text(bytes, label);
  check_nesting(binary ? json_chunk(bytes, label) : text, label);

  tinygltf::TinyGLTF loader;
  // Pictures are of no use here. The library's own path handling would expand words as a shell does.
  loader.SetImageLoader([](tinygltf::Image*, int, std::string*, std::string*, int, int, const unsigned char*, int,
                           void*) { return true; },
                        nullptr);
  tinygltf::FsCallbacks files{};
  files.FileExists = [](const std::string& name, void*) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(name, ignored);
  };
  files.ExpandFilePath = [](const std::string& name, void*) { return name; };
  files.ReadWholeFile = read_buffer;
  loader.SetFsCallbacks(files);

  tinygltf::Model model;
  std::string error;
  std::string warning;
  const std::string folder = path.parent_path().string();
  bool loaded = false;
  try {
    loaded = binary ? loader.LoadBinaryFromMemory(&model, &error, &warning,
                                                  reinterpret_cast<const unsigned char*>(bytes.data()),
                                                  static_cast<unsigned>(bytes.size()), folder)
                    : loader.LoadASCIIFromString(&model, &error, &warning, text.data(),
                                                 static_cast<unsigned>(text.size()), folder);
  } catch (const std::exception& failure) {
    error = failure.what();
  }
  if (!loaded)
    throw InputError(label, "it is not valid glTF: " + error.substr(0, std::min<std::size_t>(error.find('\n'), 200)));
  for (const std::string& extension : model.extensionsRequired) {
    if (extension.ends_with("compression"))
      throw InputError(label, "it is compressed with " + extension + "; export it without compression");
  }
  return Gatherer(model, label).gather();
}

}  // namespace wobble
