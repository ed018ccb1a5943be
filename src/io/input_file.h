// Reading what the user gives. Everything here throws InputError.
#pragma once

#include <filesystem>
#include <string>

namespace wobble {

// Refuses a larger file before reading it.
std::string read_file(const std::filesystem::path& path, std::size_t most_bytes);

// UTF-8 with \n at the end of each line, from UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else from
// Windows-1252. `label` names it in the error.
std::string decode_text(std::string bytes, const std::string& label);

// At most so many. Empty unless it is an ordinary file that can be read, since looking into a pipe would empty it.
std::string first_bytes(const std::filesystem::path& path, std::size_t count);

// Where a path that is written in `file` points. Backslashes count as slashes, and letter case is ignored if it has to
// be.
std::filesystem::path find_beside(const std::filesystem::path& file, const std::string& text);

}  // namespace wobble
