// Wobble signs the files whose names the user did not choose, such as frames, so that it replaces only its own.
#pragma once

#include <filesystem>
#include <string>

namespace wobble {

// A PNG gets a text chunk. OBJ and MTL text gets a first line with a checksum, so that an edit makes it the user's.
std::string signed_contents(std::string_view bytes);

// False for a link, and for a file that cannot be read.
bool is_signed(const std::filesystem::path& file);

// Throws InputError, from `output`, unless `file` is absent, is signed, or already holds `contents`.
void refuse_foreign_file(const std::filesystem::path& output, const std::filesystem::path& file,
                         std::string_view contents = {});

}  // namespace wobble
