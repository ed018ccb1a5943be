#include "io/export/glb_builder.h"

#include <glm/gtc/quaternion.hpp>
#include <sstream>

#include "scene/colour.h"

namespace wobble {
namespace {

template <class Value>
auto listed_over(Range range, const Value& value) {
  std::vector<decltype(value(0))> values;
  values.reserve(range.size());
  for (std::size_t k = range.begin; k < range.end; ++k) values.push_back(value(k));
  return values;
}

// A map that is moved against the others gets coordinates of its own, which every reader understands.
std::vector<glm::mat3x2> coordinate_sets(const SurfaceMaterial& material) {
  std::vector<glm::mat3x2> sets;
  for (const TextureMap& map : material.maps) {
    if (map.texture && std::ranges::count(sets, map.transform) == 0) sets.push_back(map.transform);
  }
  return sets;
}

}  // namespace

GlbBuilder::GlbBuilder(std::size_t frames, double frame_rate) : frames_(frames), frame_rate_(frame_rate) {
  gltf_.asset.version = "2.0";
  gltf_.asset.generator = "Wobble";
  gltf_.buffers.emplace_back();
  gltf_.scenes.emplace_back();
  gltf_.defaultScene = 0;
}

template <class T>
int GlbBuilder::add_view(std::span<const T> items, int target) {
  std::vector<unsigned char>& data = gltf_.buffers[0].data;
  tinygltf::BufferView& view = gltf_.bufferViews.emplace_back();
  view.buffer = 0;
  view.byteOffset = data.size();
  view.byteLength = items.size_bytes();
  view.target = target;
  const auto* bytes = reinterpret_cast<const unsigned char*>(items.data());
  data.insert(data.end(), bytes, bytes + view.byteLength);
  data.resize((data.size() + 3) / 4 * 4);
  return static_cast<int>(gltf_.bufferViews.size() - 1);
}

template <class T>
int GlbBuilder::add_accessor(const std::vector<T>& items, int type, int target) {
  const bool indices = target == TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER;
  tinygltf::Accessor accessor;
  accessor.bufferView = add_view(std::span(items), target);
  accessor.type = type;
  accessor.componentType = indices ? TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT : TINYGLTF_COMPONENT_TYPE_FLOAT;
  accessor.count = items.size() * (indices ? sizeof(T) / sizeof(Index) : 1);
  gltf_.accessors.push_back(std::move(accessor));
  return static_cast<int>(gltf_.accessors.size() - 1);
}

int GlbBuilder::add_vectors(const std::vector<glm::vec3>& vectors) {
  glm::vec3 low = vectors[0];
  glm::vec3 high = low;
  for (const glm::vec3& vector : vectors) low = glm::min(low, vector), high = glm::max(high, vector);
  const int index = add_accessor(vectors, TINYGLTF_TYPE_VEC3, TINYGLTF_TARGET_ARRAY_BUFFER);
  gltf_.accessors.back().minValues = {low.x, low.y, low.z};
  gltf_.accessors.back().maxValues = {high.x, high.y, high.z};
  return index;
}

int GlbBuilder::add_texture(const TextureMap& map) {
  const std::shared_ptr<const Texture>& texture = map.texture;
  if (!texture) return -1;
  const auto [image, fresh] = images_.try_emplace(texture.get(), static_cast<int>(gltf_.images.size()));
  if (fresh) {
    gltf_.images.emplace_back().mimeType = texture->is_png() ? "image/png" : "image/jpeg";
    gltf_.images.back().bufferView = add_view(std::span(texture->bytes), 0);
  }
  tinygltf::Sampler& sampler = gltf_.samplers.emplace_back();
  constexpr std::array modes{TINYGLTF_TEXTURE_WRAP_REPEAT, TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE,
                             TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT};
  sampler.wrapS = modes[static_cast<std::size_t>(map.wrap[0])];
  sampler.wrapT = modes[static_cast<std::size_t>(map.wrap[1])];
  gltf_.textures.emplace_back().source = image->second;
  return gltf_.textures.back().sampler = static_cast<int>(gltf_.textures.size() - 1);
}

int GlbBuilder::add_material(const SurfaceMaterial& material) {
  if (const auto known = std::ranges::find(materials_, material); known != materials_.end())
    return static_cast<int>(known - materials_.begin());
  materials_.push_back(material);
  tinygltf::Material& out = gltf_.materials.emplace_back();
  tinygltf::PbrMetallicRoughness& pbr = out.pbrMetallicRoughness;
  out.name = material.name;
  out.doubleSided = true;
  out.emissiveFactor = {material.emission.r, material.emission.g, material.emission.b};
  if (material.blends) out.alphaMode = "BLEND";
  if (material.cutoff > 0) out.alphaMode = "MASK", out.alphaCutoff = material.cutoff;
  pbr.baseColorFactor = {material.colour.r, material.colour.g, material.colour.b, material.colour.a};
  pbr.metallicFactor = material.metallic;
  pbr.roughnessFactor = material.roughness;
  out.normalTexture.scale = material.maps[2].strength;
  out.occlusionTexture.strength = material.maps[3].strength;
  const std::vector<glm::mat3x2> sets = coordinate_sets(material);
  const TextureMap* map = material.maps.data();
  const auto fill = [&](auto& slot) {
    slot.index = add_texture(*map);
    if (map->texture) slot.texCoord = static_cast<int>(std::ranges::find(sets, map->transform) - sets.begin());
    ++map;
  };
  [&](auto&... slots) { (fill(slots), ...); }(pbr.baseColorTexture, pbr.metallicRoughnessTexture, out.normalTexture,
                                              out.occlusionTexture, out.emissiveTexture);
  return static_cast<int>(materials_.size() - 1);
}

tinygltf::Primitive GlbBuilder::primitive_of(const ShadedMesh::Part& part, Range vertices) {
  const std::vector<MeshVertex>& all = object_.mesh.vertices;
  const SurfaceMaterial& material = object_.coating.of(part.material);
  tinygltf::Primitive primitive;
  primitive.material = add_material(material);
  primitive.attributes["POSITION"] = add_vectors(listed_over(vertices, [&](std::size_t k) { return all[k].position; }));
  primitive.mode = object_.lines.empty() ? TINYGLTF_MODE_POINTS : TINYGLTF_MODE_LINE;
  if (!object_.lines.empty())
    primitive.indices = add_accessor(object_.lines, TINYGLTF_TYPE_SCALAR, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
  if (part.triangles.size() == 0) return primitive;

  primitive.mode = TINYGLTF_MODE_TRIANGLES;
  const auto renumbered = [&, first = static_cast<Index>(vertices.begin)](std::size_t k) {
    const auto [a, b, c] = object_.mesh.triangles[k];
    return Triangle{a - first, b - first, c - first};
  };
  primitive.indices =
      add_accessor(listed_over(part.triangles, renumbered), TINYGLTF_TYPE_SCALAR, TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
  primitive.attributes["NORMAL"] = add_vectors(listed_over(vertices, [&](std::size_t k) { return all[k].normal; }));
  if (object_.has_colours)
    primitive.attributes["COLOR_0"] =
        add_vectors(listed_over(vertices, [&](std::size_t k) { return to_linear(all[k].colour); }));
  std::vector<glm::mat3x2> sets = coordinate_sets(material);
  if (sets.empty() && object_.has_uvs) sets.emplace_back(1);
  for (std::size_t set = 0; set < sets.size(); ++set) {
    const auto from_top = [&](std::size_t k) {
      const glm::vec2 uv = sets[set] * glm::vec3(all[k].texture, 1);
      return glm::vec2(uv.x, 1 - uv.y);
    };
    primitive.attributes["TEXCOORD_" + std::to_string(set)] =
        add_accessor(listed_over(vertices, from_top), TINYGLTF_TYPE_VEC2, TINYGLTF_TARGET_ARRAY_BUFFER);
  }
  return primitive;
}

void GlbBuilder::add(Object object) {
  object_ = std::move(object);
  const Mesh& mesh = object_.mesh;
  if (object_.parts.empty()) object_.parts = {{{0, mesh.triangles.size()}, no_index}};
  gltf_.meshes.emplace_back().name = object_.name;
  vertices_.clear();
  for (const ShadedMesh::Part& part : object_.parts) {
    Range own{vertices_.empty() ? 0 : vertices_.back().end, &part == &object_.parts.back() ? mesh.vertices.size() : 0};
    for (std::size_t k = part.triangles.begin; k < part.triangles.end; ++k)
      own.end = std::max<std::size_t>(own.end, std::ranges::max(mesh.triangles[k]) + 1);
    vertices_.push_back(own);
    gltf_.meshes.back().primitives.push_back(primitive_of(part, own));
  }
  gltf_.scenes[0].nodes.push_back(static_cast<int>(gltf_.nodes.size()));
  gltf_.nodes.emplace_back().name = object_.name;
  gltf_.nodes.back().mesh = static_cast<int>(gltf_.meshes.size() - 1);
}

int GlbBuilder::add_times(const std::vector<double>& frames) {
  const auto times =
      listed_over({0, frames.size()}, [&](std::size_t k) { return static_cast<float>(frames[k] / frame_rate_); });
  const int index = add_accessor(times, TINYGLTF_TYPE_SCALAR, 0);
  gltf_.accessors.back().minValues = {times.front()};
  gltf_.accessors.back().maxValues = {times.back()};
  return index;
}

void GlbBuilder::animate(const char* path, int values, int times) {
  if (times_ < 0) {
    times_ = add_times(listed_over({0, frames_}, [](std::size_t frame) { return static_cast<double>(frame); }));
    gltf_.animations.emplace_back().name = "simulation";
  }
  tinygltf::Animation& animation = gltf_.animations[0];
  tinygltf::AnimationChannel& channel = animation.channels.emplace_back();
  channel.sampler = static_cast<int>(animation.samplers.size());
  channel.target_node = static_cast<int>(gltf_.nodes.size() - 1);
  channel.target_path = path;
  animation.samplers.emplace_back().input = times < 0 ? times_ : times;
  if (times >= 0) animation.samplers.back().interpolation = "STEP";
  animation.samplers.back().output = values;
}

// Each frame has a weight for every target. All but one are 0, so the accessor is sparse.
int GlbBuilder::add_weights() {
  const std::size_t targets = frames_ - 1;
  const auto places =
      listed_over({0, targets}, [&](std::size_t k) { return static_cast<Index>((k + 1) * targets + k); });
  const std::vector<float> ones(targets, 1);
  tinygltf::Accessor accessor;
  accessor.type = TINYGLTF_TYPE_SCALAR;
  accessor.componentType = TINYGLTF_COMPONENT_TYPE_FLOAT;
  accessor.count = frames_ * targets;
  accessor.sparse = {};
  accessor.sparse.isSparse = true;
  accessor.sparse.count = static_cast<int>(targets);
  accessor.sparse.indices.bufferView = add_view(std::span(places), 0);
  accessor.sparse.indices.componentType = TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT;
  accessor.sparse.values.bufferView = add_view(std::span(ones), 0);
  gltf_.accessors.push_back(std::move(accessor));
  return static_cast<int>(gltf_.accessors.size() - 1);
}

void GlbBuilder::add_frame(std::span<const MeshVertex> vertices) {
  std::vector<tinygltf::Primitive>& primitives = gltf_.meshes.back().primitives;
  if (weights_ < 0) weights_ = add_weights();
  if (primitives[0].targets.empty()) animate("weights", weights_);
  for (std::size_t part = 0; part < primitives.size(); ++part) {
    const auto changes = [&](glm::vec3 MeshVertex::* member) {
      return add_vectors(listed_over(
          vertices_[part], [&](std::size_t k) { return vertices[k].*member - object_.mesh.vertices[k].*member; }));
    };
    std::map<std::string, int>& target = primitives[part].targets.emplace_back();
    target["POSITION"] = changes(&MeshVertex::position);
    if (object_.normals_turn && !object_.mesh.triangles.empty()) target["NORMAL"] = changes(&MeshVertex::normal);
  }
}

void GlbBuilder::place(std::span<const Placement> placements) {
  std::vector<glm::vec3> shifts;
  std::vector<glm::vec4> turns;
  for (const Placement& placement : placements) {
    const glm::dquat turn = glm::normalize(glm::quat_cast(placement.rotation));
    const glm::vec4 listed(turn.x, turn.y, turn.z, turn.w);
    shifts.emplace_back(placement.shift);
    // Of a rotation's two quaternions, the nearer to the last.
    turns.push_back(!turns.empty() && glm::dot(turns.back(), listed) < 0 ? -listed : listed);
  }
  gltf_.nodes.back().translation = {shifts[0].x, shifts[0].y, shifts[0].z};
  gltf_.nodes.back().rotation = {turns[0].x, turns[0].y, turns[0].z, turns[0].w};
  if (placements.size() == 1) return;
  animate("translation", add_accessor(shifts, TINYGLTF_TYPE_VEC3, 0));
  animate("rotation", add_accessor(turns, TINYGLTF_TYPE_VEC4, 0));
}

void GlbBuilder::show_only_in(std::size_t frame) {
  if (frames_ == 1) return;
  // It changes half way between frames, where no rounding of a player's clock matters.
  const auto middle = static_cast<double>(frame);
  std::vector<double> moments{0};
  std::vector<glm::vec3> scales{glm::vec3(frame == 0 ? 1 : 0)};
  if (frame > 0) moments.push_back(middle - 0.5), scales.emplace_back(1), gltf_.nodes.back().scale = {0, 0, 0};
  if (frame + 1 < frames_) moments.push_back(middle + 0.5), scales.emplace_back(0);
  const int times = add_times(moments);
  animate("scale", add_accessor(scales, TINYGLTF_TYPE_VEC3, 0), times);
}

std::string GlbBuilder::finish() {
  std::ostringstream bytes;
  tinygltf::TinyGLTF writer;
  writer.SetImageWriter(nullptr, nullptr);  // The pictures are in the buffer already.
  if (!writer.WriteGltfSceneToStream(&gltf_, bytes, false, true)) throw std::runtime_error("cannot encode the GLB");
  return std::move(bytes).str();
}

}  // namespace wobble
