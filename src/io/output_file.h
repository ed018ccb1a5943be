// A file that is written whole or not at all.
#pragma once

#include <cstdio>
#include <deque>
#include <filesystem>
#include <string_view>

#include "io/drafts.h"

namespace wobble {

// Writes beside the target and renames on commit. A link stays a link. A device, a pipe, and a stream of the process
// such as /dev/stdout or "-", are added to directly. Failures throw std::system_error, naming the file.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  // Until the next write, since a process may have only so many files open.
  void close();
  void commit();

 private:
  friend class OutputFiles;

  std::FILE* stream();
  // Returns whether there is a draft to put in place.
  bool finish();
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  Replacement replacement_;  // It has no draft when writing directly.
  std::FILE* file_ = nullptr;
};

// Files that appear together or not at all.
class OutputFiles {
 public:
  OutputFile& open(const std::filesystem::path& path) { return files_.emplace_back(path); }
  void add(const std::filesystem::path& path, std::string_view bytes);
  void drop_last() { files_.pop_back(); }
  void commit();

 private:
  std::deque<OutputFile> files_;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

// Where an output of this name goes, with every link followed. Standard output is "-".
std::filesystem::path output_target(std::filesystem::path path);

}  // namespace wobble
