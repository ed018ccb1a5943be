// A file that is written whole or not at all.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace wobble {

// Writes beside the target and renames on commit. A device or a pipe, and "-" for standard output, are written
// directly. Failures throw std::system_error, naming the file.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::filesystem::path draft_;  // Empty when writing directly.
  std::FILE* file_ = nullptr;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

// A hidden name beside `path` that no other writer uses.
std::filesystem::path draft_path(const std::filesystem::path& path);

}  // namespace wobble
