// Services of the operating system. Nothing outside this folder calls it directly.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace wobble {

// Held until it is destroyed, or the process dies.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  bool held() const { return held_; }

 private:
  int descriptor_;
  bool held_;
};

bool error_stream_is_terminal();

// Makes Ctrl+C and a polite kill set a flag, and a closed pipe an ordinary write error, so that files can be tidied up.
void catch_interrupts();
bool interrupted();

// Waits until the file's bytes are on the disk. Returns false, with errno set, if they are not.
bool flush_to_disk(std::FILE* file);

// Returns false, with errno set, for a file that is protected.
bool may_write(const std::filesystem::path& file);

// Empty if the bytes are not in that encoding, which is named as for iconv.
std::optional<std::string> convert_to_utf8(std::string bytes, const char* from);

long process_id();

}  // namespace wobble
