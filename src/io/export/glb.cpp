// Each frame after the first is a morph target, and the animation turns them on one at a time.
#include <fmt/core.h>
#include <tiny_gltf.h>

#include <glm/common.hpp>
#include <numeric>
#include <sstream>

#include "io/export/animation.h"
#include "io/output_file.h"
#include "scene/colour.h"

namespace wobble {
namespace {

constexpr std::size_t largest_file = std::size_t{2} << 30U;  // bytes
constexpr std::size_t most_frames = 10'000;

std::vector<glm::vec3> normals_of(const Part& part) {
  std::vector<glm::vec3> normals(part.vertices.size(), glm::vec3(0));
  for (const auto& [a, b, c] : part.triangles) {
    for (const Index corner : {a, b, c})
      normals[corner] += glm::cross(part.vertices[b] - part.vertices[a], part.vertices[c] - part.vertices[a]);
  }
  for (glm::vec3& normal : normals) normal = glm::length(normal) > 1e-18F ? glm::normalize(normal) : glm::vec3(0, 1, 0);
  return normals;
}

class GlbWriter final : public FixedMeshWriter {
 public:
  GlbWriter(const std::filesystem::path& path, Scene scene, std::size_t frames)
      : FixedMeshWriter(path.string()), file_(path), scene_(std::move(scene)), frames_(frames) {
    gltf_.asset.version = "2.0";
    gltf_.asset.generator = "Wobble";
    gltf_.buffers.emplace_back();
    gltf_.scenes.emplace_back();
    gltf_.defaultScene = 0;
  }

  void commit() override {
    if (frames_ > 1) animate();
    std::ostringstream bytes;
    if (!tinygltf::TinyGLTF().WriteGltfSceneToStream(&gltf_, bytes, false, true))
      throw std::runtime_error("cannot encode " + label());
    file_.write(bytes.view());
    file_.commit();
  }

 private:
  template <class T>
  int add_view(const std::vector<T>& items, int target) {
    std::vector<unsigned char>& data = gltf_.buffers[0].data;
    tinygltf::BufferView& view = gltf_.bufferViews.emplace_back();
    view.buffer = 0;
    view.byteOffset = data.size();
    view.byteLength = items.size() * sizeof(T);
    view.target = target;
    const auto* bytes = reinterpret_cast<const unsigned char*>(items.data());
    data.insert(data.end(), bytes, bytes + view.byteLength);
    return static_cast<int>(gltf_.bufferViews.size() - 1);
  }

  int add_accessor(int view, int type, int component, std::size_t count) {
    tinygltf::Accessor& accessor = gltf_.accessors.emplace_back();
    accessor.bufferView = view;
    accessor.type = type;
    accessor.componentType = component;
    accessor.count = count;
    return static_cast<int>(gltf_.accessors.size() - 1);
  }

  int add_vectors(std::vector<glm::vec3> vectors, const std::vector<glm::vec3>& base = {}) {
    for (std::size_t k = 0; k < base.size(); ++k) vectors[k] -= base[k];
    glm::vec3 low = vectors[0];
    glm::vec3 high = low;
    for (const glm::vec3& vector : vectors) low = glm::min(low, vector), high = glm::max(high, vector);
    const int index = add_accessor(add_view(vectors, TINYGLTF_TARGET_ARRAY_BUFFER), TINYGLTF_TYPE_VEC3,
                                   TINYGLTF_COMPONENT_TYPE_FLOAT, vectors.size());
    gltf_.accessors.back().minValues = {low.x, low.y, low.z};
    gltf_.accessors.back().maxValues = {high.x, high.y, high.z};
    return index;
  }

  template <class Cell>
  int add_indices(const std::vector<Cell>& cells) {
    return add_accessor(add_view(cells, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER), TINYGLTF_TYPE_SCALAR,
                        TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, cells.size() * Cell().size());
  }

  void add_mesh(const Part& part) {
    const std::size_t body = gltf_.meshes.size();
    const Value* named = scene_.all(Section::body)[body].find("color");
    const glm::vec3 colour = glm::pow(
        named != nullptr ? parse_colour(named->text()).value_or(glm::vec3(1)) : palette_colour(body), glm::vec3(2.2F));
    tinygltf::Material& material = gltf_.materials.emplace_back();
    material.name = part.name;
    material.doubleSided = true;
    material.emissiveFactor = {0, 0, 0};
    material.pbrMetallicRoughness.baseColorFactor = {colour.r, colour.g, colour.b, 1};
    material.pbrMetallicRoughness.metallicFactor = 0;

    gltf_.meshes.emplace_back().name = part.name;
    tinygltf::Primitive& primitive = gltf_.meshes.back().primitives.emplace_back();
    primitive.material = static_cast<int>(body);
    primitive.attributes["POSITION"] = add_vectors(part.vertices);
    primitive.mode = part.lines.empty() ? TINYGLTF_MODE_POINTS : TINYGLTF_MODE_LINE;
    if (!part.lines.empty()) primitive.indices = add_indices(part.lines);
    if (!part.triangles.empty()) {
      primitive.mode = TINYGLTF_MODE_TRIANGLES;
      primitive.indices = add_indices(part.triangles);
      primitive.attributes["NORMAL"] = add_vectors(normals_of(part));
    }
    gltf_.nodes.emplace_back().name = part.name;
    gltf_.nodes.back().mesh = static_cast<int>(body);
    gltf_.scenes[0].nodes.push_back(static_cast<int>(body));
  }

  void add_parts(std::vector<Part> parts) override {
    if (first_.empty()) {
      std::size_t vertices = 0;
      for (const Part& part : parts) vertices += part.vertices.size();
      if (frames_ > most_frames || 2 * sizeof(glm::vec3) * vertices * frames_ > largest_file) {
        throw InputError(label(), fmt::format("a GLB is limited to {} frames and 2 GB; export fewer frames, or a .pc2",
                                              most_frames));
      }
      first_ = std::move(parts);
      for (const Part& part : first_) add_mesh(part);
      return;
    }
    for (std::size_t body = 0; body < parts.size(); ++body) {
      std::map<std::string, int> target{{"POSITION", add_vectors(parts[body].vertices, first_[body].vertices)}};
      if (!parts[body].triangles.empty())
        target["NORMAL"] = add_vectors(normals_of(parts[body]), normals_of(first_[body]));
      gltf_.meshes[body].primitives[0].targets.push_back(std::move(target));
    }
  }

  void animate() {
    const std::size_t targets = frames_ - 1;
    std::vector<float> times;
    std::vector<std::uint32_t> ones;
    for (std::size_t frame = 0; frame < frames_; ++frame) {
      times.push_back(static_cast<float>(static_cast<double>(frame) / scene_[Section::solver].number("frame_rate")));
      if (frame > 0) ones.push_back(static_cast<std::uint32_t>(frame * targets + frame - 1));
    }
    tinygltf::Animation& animation = gltf_.animations.emplace_back();
    animation.name = "simulation";
    tinygltf::AnimationSampler& sampler = animation.samplers.emplace_back();
    sampler.input = add_accessor(add_view(times, 0), TINYGLTF_TYPE_SCALAR, TINYGLTF_COMPONENT_TYPE_FLOAT, frames_);
    gltf_.accessors.back().minValues = {0};
    gltf_.accessors.back().maxValues = {times.back()};
    std::vector<float> weights(frames_ * targets);
    for (const std::uint32_t one : ones) weights[one] = 1;
    sampler.output =
        add_accessor(add_view(weights, 0), TINYGLTF_TYPE_SCALAR, TINYGLTF_COMPONENT_TYPE_FLOAT, weights.size());
    for (const int node : gltf_.scenes[0].nodes) {
      tinygltf::AnimationChannel& channel = animation.channels.emplace_back();
      channel.sampler = 0;
      channel.target_node = node;
      channel.target_path = "weights";
    }
  }

  OutputFile file_;
  Scene scene_;
  std::size_t frames_;
  tinygltf::Model gltf_;
  std::vector<Part> first_;
};

}  // namespace

std::unique_ptr<AnimationWriter> open_glb(const std::filesystem::path& path, const Scene& scene, std::size_t frames) {
  return std::make_unique<GlbWriter>(path, scene, frames);
}

}  // namespace wobble
