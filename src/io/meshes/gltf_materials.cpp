#include "io/meshes/gltf_materials.h"

#include <algorithm>
#include <cmath>
#include <glm/matrix.hpp>

#include "scene/words.h"

namespace wobble {
namespace {

const tinygltf::Value& member_of(const tinygltf::Value& object, const char* key) {
  static const tinygltf::Value nothing;
  return object.Has(key) ? object.Get(key) : nothing;
}

double number_or(const tinygltf::Value& value, double fallback) {
  return value.IsNumber() ? value.GetNumberAsDouble() : fallback;
}

double item_or(const tinygltf::Value& list, int index, double fallback) {
  return static_cast<std::size_t>(index) < list.ArrayLen() ? number_or(list.Get(index), fallback) : fallback;
}

float fraction_from(double value) { return static_cast<float>(std::clamp(value, 0.0, 1.0)); }

std::shared_ptr<const Texture> gltf_texture(const GltfDocument& document, int index, TextureLoader& textures) {
  if (index < 0) return nullptr;
  const tinygltf::Model& model = document.model;
  const int source = static_cast<std::size_t>(index) < model.textures.size() ? model.textures[index].source : -1;
  const std::string label = fmt::format("{} (picture {})", document.label, source);
  return textures.load(label, [&] {
    if (source < 0) throw InputError(label, "it is not a PNG or JPEG picture");
    const tinygltf::Image& image = document.item(model.images, source, "picture");
    if (image.bufferView < 0 && image.image.empty())
      throw InputError(label, fmt::format("cannot read {}", abridged(image.uri)));
    if (image.bufferView < 0) return std::string(image.image.begin(), image.image.end());
    const tinygltf::BufferView& view = document.item(model.bufferViews, image.bufferView, "buffer view");
    const std::span bytes = document.bytes_of(view.buffer, view.byteOffset, view.byteLength).first(view.byteLength);
    return std::string(bytes.begin(), bytes.end());
  });
}

std::array<Wrap, 2> wrap_of(const tinygltf::Model& model, int texture) {
  if (static_cast<std::size_t>(texture) >= model.textures.size()) return {};
  const auto sampler = static_cast<std::size_t>(model.textures[texture].sampler);
  if (sampler >= model.samplers.size()) return {};
  const auto mode = [](int code) {
    if (code == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE) return Wrap::clamp;
    return code == TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT ? Wrap::mirror : Wrap::repeat;
  };
  return {mode(model.samplers[sampler].wrapS), mode(model.samplers[sampler].wrapT)};
}

glm::dmat3 transform_from(const tinygltf::Value& given) {
  const double angle = number_or(member_of(given, "rotation"), 0);
  const tinygltf::Value& scale = member_of(given, "scale");
  const tinygltf::Value& offset = member_of(given, "offset");
  return {item_or(scale, 0, 1) * glm::dvec3(std::cos(angle), -std::sin(angle), 0),
          item_or(scale, 1, 1) * glm::dvec3(std::sin(angle), std::cos(angle), 0),
          glm::dvec3(item_or(offset, 0, 0), item_or(offset, 1, 0), 1)};
}

const tinygltf::Value& extension_of(const tinygltf::ExtensionMap& extensions, const char* name) {
  static const tinygltf::Value nothing;
  const auto found = extensions.find(name);
  return found != extensions.end() ? found->second : nothing;
}

constexpr const char* transform_extension = "KHR_texture_transform";

// In glTF, v falls from the top of a texture.
const glm::dmat3 upturn{{1, 0, 0}, {0, -1, 0}, {0, 1, 1}};

struct TextureUse {
  TextureUse(double texture, double coordinates, const tinygltf::Value& moved)
      : index(static_cast<int>(std::clamp(texture, -1.0, 1e9))),
        set(number_or(member_of(moved, "texCoord"), coordinates)),
        transform(upturn * transform_from(moved)) {}
  explicit TextureUse(const auto& info)
      : TextureUse(info.index, info.texCoord, extension_of(info.extensions, transform_extension)) {}

  int index;
  double set;            // of coordinates
  glm::dmat3 transform;  // From those to the texture's own, with v rising.
};

// KHR_materials_pbrSpecularGlossiness. Its diffuse part is taken as the base colour of what is no metal.
void read_specular_glossiness(const tinygltf::Value& given, SurfaceMaterial& material, TextureUse& base) {
  for (int k = 0; k < 4; ++k) material.colour[k] = fraction_from(item_or(member_of(given, "diffuseFactor"), k, 1));
  material.metallic = 0;
  material.roughness = 1 - fraction_from(number_or(member_of(given, "glossinessFactor"), 1));
  const tinygltf::Value& texture = member_of(given, "diffuseTexture");
  base = {number_or(member_of(texture, "index"), -1), number_or(member_of(texture, "texCoord"), 0),
          member_of(member_of(texture, "extensions"), transform_extension)};
}

}  // namespace

GltfMaterial read_gltf_material(const GltfDocument& document, int index, TextureLoader& textures) {
  GltfMaterial result{.uv_transform = upturn};
  if (index < 0) return result;
  const tinygltf::Material& given = document.model.materials[index];
  const tinygltf::PbrMetallicRoughness& pbr = given.pbrMetallicRoughness;
  SurfaceMaterial& material = result.material;
  material = {.name = given.name,
              .metallic = fraction_from(pbr.metallicFactor),
              .roughness = fraction_from(pbr.roughnessFactor),
              .cutoff = given.alphaMode == "MASK" ? fraction_from(given.alphaCutoff) : 0,
              .blends = given.alphaMode == "BLEND",
              .coloured = true};
  for (int k = 0; k < 4 && pbr.baseColorFactor.size() == 4; ++k)
    material.colour[k] = fraction_from(pbr.baseColorFactor[k]);
  for (int k = 0; k < 3 && given.emissiveFactor.size() == 3; ++k)
    material.emission[k] = fraction_from(given.emissiveFactor[k]);
  material.maps[2].strength = static_cast<float>(std::clamp(given.normalTexture.scale, -1e6, 1e6));
  material.maps[3].strength = fraction_from(given.occlusionTexture.strength);

  std::array uses{TextureUse(pbr.baseColorTexture), TextureUse(pbr.metallicRoughnessTexture),
                  TextureUse(given.normalTexture), TextureUse(given.occlusionTexture),
                  TextureUse(given.emissiveTexture)};
  // A file that has both kinds of material gives the usual one for readers such as this.
  constexpr const char* older_kind = "KHR_materials_pbrSpecularGlossiness";
  if (given.extensions.contains(older_kind) && uses[0].index < 0)
    read_specular_glossiness(given.extensions.at(older_kind), material, uses[0]);

  // The mesh keeps one set of coordinates, that of the first texture.
  const auto* const first = std::ranges::find_if(uses, [](const TextureUse& use) { return use.index >= 0; });
  if (first == uses.end()) return result;
  result.uv_attribute = fmt::format("TEXCOORD_{}", first->set);
  result.uv_transform = first->transform;
  for (std::size_t k = 0; k < uses.size(); ++k) {
    if (uses[k].index < 0) continue;
    TextureMap& map = material.maps[k];
    if (uses[k].transform != first->transform)
      map.transform = glm::mat3x2(glm::mat3(uses[k].transform * glm::inverse(first->transform)));
    if (uses[k].set == first->set && map.is_sound()) {
      map.texture = gltf_texture(document, uses[k].index, textures);
      map.wrap = wrap_of(document.model, uses[k].index);
    } else {
      map = {};
      textures.leave_out(fmt::format("{}: a map of \"{}\" has other coordinates than its first", document.label,
                                     abridged(given.name)));
    }
  }
  return result;
}

}  // namespace wobble
