#include "io/input_file.h"

#include <fmt/core.h>

#include <array>
#include <cstring>
#include <memory>

#include "wobble/errors.h"

namespace wobble {

std::string read_file(const std::filesystem::path& path, std::size_t most_bytes) {
  const auto refuse_size = [&] {
    return InputError(path.string(), fmt::format("the file is larger than the limit of {} MB", most_bytes >> 20U));
  };
  const auto refuse_read = [&] {
    return InputError(path.string(), "cannot read it: " + std::generic_category().message(errno));
  };
  std::error_code no_size;
  const std::uintmax_t size = std::filesystem::file_size(path, no_size);
  if (!no_size && size > most_bytes) throw refuse_size();
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw refuse_read();

  // In pieces, because a pipe has no size.
  std::string bytes;
  bytes.reserve(no_size ? 0 : size);
  std::array<char, 65536> piece{};
  while (const std::size_t count = std::fread(piece.data(), 1, piece.size(), file.get())) {
    if (bytes.size() + count > most_bytes) throw refuse_size();
    bytes.append(piece.data(), count);
  }
  if (std::ferror(file.get()) != 0) throw refuse_read();
  return bytes;
}

}  // namespace wobble
