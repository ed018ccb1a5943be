// Files are written under a hidden name, and take their place only when all of them are whole.
#pragma once

#include <filesystem>
#include <span>

namespace wobble {

// A hidden name beside `path` that no other writer uses.
std::filesystem::path draft_path(const std::filesystem::path& path);

struct Replacement {
  std::filesystem::path draft;  // Empty to remove the target.
  std::filesystem::path target;
};

// Makes all of them or none. Throws std::system_error, naming the file.
void replace_together(std::span<const Replacement> replacements);

}  // namespace wobble
