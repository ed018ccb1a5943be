// The materials of an OBJ file.
#include <fmt/format.h>
#include <tiny_obj_loader.h>

#include <glm/common.hpp>
#include <iomanip>
#include <sstream>

#include "io/input_file.h"
#include "io/meshes/readers.h"

namespace wobble {
namespace {

constexpr std::size_t largest_mtl_file = 16U << 20U;  // bytes

// A path from another machine is tried by its last part too.
std::filesystem::path find_companion(const std::filesystem::path& file, const std::string& text) {
  std::filesystem::path path = find_beside(file, text);
  std::error_code ignored;
  return std::filesystem::exists(path, ignored) ? path : find_beside(file, text.substr(text.find_last_of("/\\") + 1));
}

std::string unquoted(std::string_view text) {
  text = trimmed_line(text);
  return std::string(text.size() > 1 && text.starts_with('"') && text.ends_with('"') ? text.substr(1, text.size() - 2)
                                                                                     : text);
}

// The format lets -o, -s and -t have one to three numbers, but tinyobjloader takes three words whatever they are.
std::string with_full_options(const std::string& text) {
  std::istringstream lines(text);
  std::string full;
  for (std::string line; std::getline(lines, line);) {
    std::string_view rest = line;
    const bool is_map = take_word(rest) == "map_Kd";
    while (is_map && !rest.empty()) {
      const std::string_view option = take_word(rest);
      if (option != "-o" && option != "-s" && option != "-t") continue;
      int given = 0;
      for (std::string_view ahead = rest; given < 3 && number_from(take_word(ahead)); rest = ahead) ++given;
      const std::size_t left = rest.size();
      for (; given < 3; ++given) line.insert(line.size() - left, option == "-s" ? " 1" : " 0");
      rest = std::string_view(line).substr(line.size() - left);
    }
    full += line + '\n';
  }
  return full;
}

void read_library(const std::filesystem::path& path, TextureLoader& textures, PolygonSoup& soup) {
  std::istringstream text(with_full_options(decode_text(read_file(path, largest_mtl_file), path.string())));
  soup.companions.push_back(std::filesystem::absolute(path));
  std::map<std::string, int> numbers;
  std::vector<tinyobj::material_t> listed;
  std::string ignored;
  tinyobj::LoadMtl(&numbers, &listed, &text, &ignored, &ignored);
  for (tinyobj::material_t& given : listed)
    numbers[std::string(trimmed_line(given.name))] = static_cast<int>(&given - listed.data());
  for (SurfaceMaterial& material : soup.materials) {
    const auto number = numbers.find(material.name);
    if (number == numbers.end()) continue;
    const tinyobj::material_t& given = listed[number->second];
    TextureMap& map = material.maps[0];
    if (!given.diffuse_texname.empty())
      map.texture = textures.load_file(find_companion(path, unquoted(given.diffuse_texname)));
    const tinyobj::texture_option_t& options = given.diffuse_texopt;
    if (options.clamp) map.wrap = {Wrap::clamp, Wrap::clamp};
    map.transform =
        glm::dmat3x2(options.scale[0], 0, 0, options.scale[1], options.origin_offset[0], options.origin_offset[1]);
    // As in Blender, a texture takes the place of the colour.
    const glm::vec3 colour =
        map.texture ? glm::vec3(1) : glm::vec3(given.diffuse[0], given.diffuse[1], given.diffuse[2]);
    if (std::isfinite(glm::length(colour))) material.colour = {glm::clamp(colour, 0.0F, 1.0F), 1};
    material.coloured = true;
  }
}

}  // namespace

void apply_map_transforms(PolygonSoup& soup) {
  std::map<std::pair<Index, Index>, Index> copies;  // By material and original, which other materials may share.
  settle_attributes(soup);
  std::span corners(soup.corners);
  for (const PolygonSoup::Face& face : soup.faces) {
    const std::span own = corners.first(face.corners);
    corners = corners.subspan(face.corners);
    if (face.material == no_index) continue;
    const TextureMap& map = soup.materials[face.material].maps[0];
    if (!map.texture || map.transform == glm::mat3x2(1)) continue;
    for (PolygonSoup::Corner& corner : own) {
      if (corner.uv == no_index) continue;
      const auto [copy, fresh] = copies.try_emplace({face.material, corner.uv}, static_cast<Index>(soup.uvs.size()));
      if (fresh) soup.uvs.push_back(map.transform * glm::vec3(soup.uvs[corner.uv], 1));
      corner.uv = copy->second;
    }
  }
  for (SurfaceMaterial& material : soup.materials) material.maps[0].transform = glm::mat3x2(1);
}

void read_mtl(const std::filesystem::path& path, const std::string& text, TextureLoader& textures, PolygonSoup& soup) {
  // The text is one name with spaces in it, or several names, each of which may be in quotes.
  std::error_code ignored;
  std::vector<std::filesystem::path> libraries;
  std::istringstream words(text);
  for (std::string word; libraries.size() < 16 && words >> std::quoted(word, '"', '\0');)
    libraries.push_back(find_companion(path, word));
  if (libraries.empty() || !std::filesystem::is_regular_file(libraries[0], ignored))
    libraries = {find_companion(path, unquoted(text))};
  for (const std::filesystem::path& library : libraries) {
    try {
      if (!soup.materials.empty()) read_library(library, textures, soup);
    } catch (const InputError& error) {
      soup.warnings.push_back(fmt::format("{}; its materials are left out", error.what()));
    }
  }
}

}  // namespace wobble
