// All that depends on the operating system.
#pragma once

#include <filesystem>

namespace wobble {

// Holds scenes/ and shaders/. Found from the program's own place, so the working directory does not matter.
std::filesystem::path data_directory();

enum class UserFolder : std::uint8_t { config, cache, state };

// Wobble's own folder there, by the XDG convention. It may not exist yet.
std::filesystem::path user_directory(UserFolder folder);

// The user's Pictures folder, or else their home.
std::filesystem::path pictures_directory();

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

enum class Weight : std::uint8_t { regular, bold };

// Inter, or empty if it is not installed.
std::filesystem::path font_file(Weight weight);

bool error_stream_is_terminal();

// Makes Ctrl+C and a polite kill set a flag, and a closed pipe an ordinary write error, so that files can be tidied up.
void catch_interrupts();
bool interrupted();

// Waits until the file's bytes are on the disk. Returns false, with errno set, if they are not.
bool flush_to_disk(std::FILE* file);

long process_id();

}  // namespace wobble
