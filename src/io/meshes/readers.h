// The reader of each mesh format, and what they share. Everything here throws InputError.
#pragma once

#include <cstring>
#include <filesystem>
#include <string>
#include "io/texture.h"
#include "scene/meshes/surface_mesh.h"
#include "wobble/errors.h"

namespace wobble {

inline constexpr std::size_t largest_mesh_file = 512U << 20U;  // bytes

PolygonSoup read_obj(std::string bytes, const std::filesystem::path& path);

PolygonSoup read_stl(std::string bytes, const std::string& label);

PolygonSoup read_ply(std::string bytes, const std::filesystem::path& path);

PolygonSoup read_gltf(const std::string& bytes, const std::filesystem::path& path);

// Fills in those of the soup's materials that the library names. `text` is as the OBJ file at `path` gives it.
void read_mtl(const std::filesystem::path& path, const std::string& text, TextureLoader& textures, PolygonSoup& soup);

// Moves the texture coordinates as the -s and -o of those materials ask.
void apply_map_transforms(PolygonSoup& soup);

// Drops or mends the attributes that make no sense, which are no reason to lose the shape.
void settle_attributes(PolygonSoup& soup);

// From bytes of any alignment.
template <class T>
T read_as(const void* bytes) {
  T value{};
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

// For the text formats. Says what is wrong with anything but a plain finite number.
double coordinate_from(std::string_view word, const std::string& label, std::size_t line);

std::string_view take_word(std::string_view& text);
std::string_view trimmed_line(std::string_view text);

// Empty unless the whole word is a finite number.
std::optional<double> number_from(std::string_view word);

[[noreturn]] void refuse_mesh_size(const std::string& label);

}  // namespace wobble
