// A model as its file lists it.
#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <glm/mat3x2.hpp>
#include <memory>

#include "sim/model/rig.h"

namespace wobble {

inline constexpr std::size_t most_triangles = 4'000'000;

// A PNG or JPEG file.
struct Texture {
  std::string bytes;
  glm::ivec2 size{0};  // pixels

  bool is_png() const { return bytes.starts_with("\x89PNG"); }
};

// What a texture shows beyond its edge.
enum class Wrap : std::uint8_t { repeat, clamp, mirror };

// A material's use of a texture.
struct TextureMap {
  std::shared_ptr<const Texture> texture;
  std::array<Wrap, 2> wrap{};  // along u and v
  glm::mat3x2 transform{1};    // From the mesh's (u, v, 1) to its own. That of the base colour changes nothing.
  float strength = 1;          // Of normals, and of occlusion.

  bool is_sound() const {
    return glm::length(transform[0]) + glm::length(transform[1]) + glm::length(transform[2]) + std::abs(strength) <
               1e9F &&
           std::ranges::max(wrap) <= Wrap::mirror;
  }
  bool operator==(const TextureMap&) const = default;
};

struct SurfaceMaterial {
  std::string name;
  glm::vec4 colour{1};  // Linear, with an opacity. It multiplies the texture and the vertices' colours.
  float metallic = 0;
  float roughness = 1;
  float cutoff = 0;       // What is less opaque than this is not drawn.
  bool blends = false;    // The opacity counts.
  bool coloured = false;  // The file gives a colour or a texture.

  // In the order of glTF: base colour, metallic and roughness, normals, occlusion, emission. Only the first is drawn.
  std::array<TextureMap, 5> maps;
  glm::vec3 emission{0};

  bool operator==(const SurfaceMaterial&) const = default;
};

struct PolygonSoup {
  struct Corner {
    Index vertex;
    Index uv = no_index;
    Index normal = no_index;
  };
  struct Face {
    Index corners;  // how many
    Index material = no_index;
    // Faces with no normals are smooth against those of their group. Group 0 is flat, and with no group the angle
    // decides.
    Index smoothing = no_index;
  };

  std::vector<glm::dvec3> vertices;
  std::vector<glm::vec3> colours;  // sRGB, one a vertex or none
  std::vector<glm::vec2> uvs;      // v rises from the bottom of a texture
  std::vector<glm::vec3> normals;
  std::vector<Corner> corners;
  std::vector<Face> faces;
  std::vector<std::array<Index, 2>> lines;
  std::vector<SurfaceMaterial> materials;
  std::shared_ptr<const Rig> rig;  // If it has animations.

  std::vector<std::filesystem::path> companions;  // The other files that were read.
  std::vector<std::string> warnings;              // What was left out, and why.

  bool is_coloured() const { return !colours.empty() || std::ranges::any_of(materials, &SurfaceMaterial::coloured); }

  void add_face(std::span<const Index> face) {
    for (const Index vertex : face) corners.push_back({vertex});
    faces.push_back({static_cast<Index>(face.size())});
  }
};

}  // namespace wobble
