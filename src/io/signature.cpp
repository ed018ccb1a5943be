#include "io/signature.h"

#include <fmt/format.h>

#include "io/archive.h"
#include "io/input_file.h"

namespace wobble {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

// Its length, type, text and CRC. It follows the header, where no editor that keeps such chunks puts them.
constexpr std::string_view png_signature = "\0\0\0\x0ftEXtSoftware\0Wobble\xf5\x19\x16\xf2"sv;
constexpr std::size_t png_header_size = 33;  // bytes
constexpr std::string_view text_signature = "# Written by Wobble. Checksum: ";

std::string first_line_for(std::string_view text) { return fmt::format("{}{:016x}\n", text_signature, checksum(text)); }

bool holds(const fs::path& file, std::string_view contents) {
  std::error_code ignored;
  return !contents.empty() && fs::file_size(file, ignored) == contents.size() &&
         read_file(file, contents.size()) == contents;
}

}  // namespace

std::string signed_contents(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return std::string(bytes).insert(png_header_size, png_signature);
  return first_line_for(bytes).append(bytes);
}

bool is_signed(const fs::path& file) {
  std::error_code ignored;
  if (fs::is_symlink(file, ignored)) return false;
  const std::string start = first_bytes(file, png_header_size + png_signature.size());
  if (!start.starts_with(text_signature)) return start.find(png_signature) == png_header_size;
  const std::string text = read_file(file, std::numeric_limits<std::size_t>::max());
  return text.starts_with(first_line_for(std::string_view(text).substr(text.find('\n') + 1)));
}

void refuse_foreign_file(const fs::path& output, const fs::path& file, std::string_view contents) {
  std::error_code ignored;
  if (!fs::exists(fs::symlink_status(file, ignored)) || is_signed(file) || holds(file, contents)) return;
  throw InputError(output.string(), fmt::format("it would overwrite {}, which Wobble did not write or which has been "
                                                "changed since; move that away, or choose another name",
                                                file.string()));
}

}  // namespace wobble
