// Reading what the user gives. Everything here throws InputError.
#pragma once

#include <filesystem>
#include <string>

namespace wobble {

// Refuses a larger file before reading it.
std::string read_file(const std::filesystem::path& path, std::size_t most_bytes);

}  // namespace wobble
