// Where things are on this operating system.
#pragma once

#include <cstdint>
#include <filesystem>

namespace wobble {

// Holds scenes/ and shaders/. Found from the program's own place, so the working directory does not matter.
std::filesystem::path data_directory();

enum class UserFolder : std::uint8_t { config, cache, state };

// Wobble's own folder there, by the XDG convention. It may not exist yet.
std::filesystem::path user_directory(UserFolder folder);

// The user's Pictures folder, or else their home.
std::filesystem::path pictures_directory();

enum class Weight : std::uint8_t { regular, bold };

// Inter, or empty if it is not installed.
std::filesystem::path font_file(Weight weight);

}  // namespace wobble
