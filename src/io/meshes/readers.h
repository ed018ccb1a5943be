// The reader of each mesh format, and what they share. Everything here throws InputError.
#pragma once

#include <filesystem>
#include <string>
#include "scene/surface_mesh.h"
#include "wobble/errors.h"

namespace wobble {

inline constexpr std::size_t largest_mesh_file = 512U << 20U;  // bytes

PolygonSoup read_obj(std::string bytes, const std::string& label);

PolygonSoup read_stl(std::string bytes, const std::string& label);

PolygonSoup read_gltf(const std::string& bytes, const std::filesystem::path& path);

// For the text formats. Says what is wrong with anything but a plain finite number.
double coordinate_from(std::string_view word, const std::string& label, std::size_t line);

std::string_view take_word(std::string_view& text);

[[noreturn]] void refuse_mesh_size(const std::string& label);

}  // namespace wobble
