#include "io/input_file.h"

#include <fmt/format.h>

#include <utf8.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>

#include "io/platform/system.h"
#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

// Empty unless it is valid, and begins with ASCII or a byte-order mark.
template <class Wide>
std::string from_wide(std::string bytes, bool big_endian) try {
  Wide wide(bytes.size() / sizeof(typename Wide::value_type), 0);
  if (wide.size() * sizeof wide[0] != bytes.size()) return {};
  if (big_endian) std::ranges::reverse(bytes);
  std::memcpy(wide.data(), bytes.data(), bytes.size());
  if (big_endian) std::ranges::reverse(wide);
  if (wide[0] > 0x7f && wide[0] != 0xfeff) return {};
  if constexpr (sizeof wide[0] == 2)
    return utf8::utf16to8(wide);
  else
    return utf8::utf32to8(wide);
} catch (const utf8::exception&) {
  return {};
}

// No detector such as uchardet is asked: it takes a short UTF-8 scene for ISO-8859, and misses UTF-16 with no mark.
std::string to_utf8(std::string bytes, const std::string& label) {
  if (bytes.find('\0') == std::string::npos) {
    if (bytes.starts_with("\ufeff")) bytes.erase(0, 3);
    return is_utf8(bytes) ? std::move(bytes) : from_windows_1252(bytes);
  }
  for (const auto convert : {from_wide<std::u32string>, from_wide<std::u16string>}) {
    for (const bool big_endian : {false, true}) {
      if (std::string text = convert(bytes, big_endian); !text.empty() && text.find('\0') == std::string::npos)
        return text;
    }
  }
  throw InputError(label, "it is not text in UTF-8, UTF-16 or Windows-1252");
}

}  // namespace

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
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(open_file(path, Access::read), std::fclose);
  if (!file) throw refuse_read();

  // In pieces, because a pipe has no size.
  std::string bytes;
  bytes.reserve(no_size ? 0 : static_cast<std::size_t>(size));
  std::array<char, 65536> piece{};
  while (const std::size_t count = std::fread(piece.data(), 1, piece.size(), file.get())) {
    if (bytes.size() + count > most_bytes) throw refuse_size();
    bytes.append(piece.data(), count);
  }
  if (std::ferror(file.get()) != 0) throw refuse_read();
  return bytes;
}

std::string decode_text(std::string bytes, const std::string& label) {
  std::string text = to_utf8(std::move(bytes), label);
  while (text.starts_with("\ufeff")) text.erase(0, 3);
  if (text.ends_with('\x1a')) text.pop_back();  // The end-of-file mark of old DOS programs.
  std::erase_if(text, [](const char& letter) { return letter == '\r' && (&letter)[1] == '\n'; });
  std::ranges::replace(text, '\r', '\n');
  return text;
}

std::string first_bytes(const std::filesystem::path& path, std::size_t count) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored)) return {};
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(open_file(path, Access::read), std::fclose);
  std::string bytes(count, '\0');
  bytes.resize(file ? std::fread(bytes.data(), 1, count, file.get()) : 0);
  return bytes;
}

std::filesystem::path find_beside(const std::filesystem::path& file, const std::string& text) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  fs::path literal = file.parent_path() / text;
  if (fs::exists(literal, ignored)) return literal;
  // In double quotes TOML has read the \b of "models\ball.obj" as a backspace, and so on.
  constexpr std::string_view escapes = "\b\t\n\f\r";
  std::string slashed;
  for (const char letter : text) {
    const std::size_t escape = escapes.find(letter);
    slashed += letter == '\\' || escape != std::string_view::npos ? '/' : letter;
    if (escape != std::string_view::npos) slashed += "btnfr"[escape];
  }
  fs::path path = file.parent_path();
  for (fs::path part : fs::path(slashed)) {
    for (fs::directory_iterator entry(path / ".", ignored);
         !fs::exists(path / part, ignored) && entry != fs::directory_iterator(); entry.increment(ignored)) {
      if (lower_case(entry->path().filename().string()) == lower_case(part.string())) part = entry->path().filename();
    }
    path /= part;
  }
  return path;
}

}  // namespace wobble
