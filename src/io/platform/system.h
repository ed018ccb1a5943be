// Services of the operating system. Nothing outside a platform folder calls it directly. All text is UTF-8.
#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace wobble {

// A page has one thread, no other programs, and files only in its own memory.
#ifdef __EMSCRIPTEN__
inline constexpr bool in_browser = true;
#else
inline constexpr bool in_browser = false;
#endif

// Held until it is destroyed, or the process dies.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  bool held() const { return held_; }

 private:
  std::intptr_t handle_ = -1;
  bool held_ = false;
};

// Returns main's arguments, and makes the standard streams carry UTF-8 unchanged.
std::vector<std::string> begin_program(int count, char** arguments);

// A program that was started from the desktop may have been given a console of its own. These close that one, and
// show an error that would otherwise vanish with it.
void close_own_console();
void show_if_started_from_desktop(const std::string& error);

bool error_stream_is_terminal();

// Makes Ctrl+C and a polite kill set a flag, and a closed pipe an ordinary write error, so that files can be tidied up.
void catch_interrupts();
bool interrupted();

std::optional<std::string> environment(const char* name);

// A byte that it has no letter for becomes a question mark.
std::string from_windows_1252(std::string_view bytes);

enum class Access : std::uint8_t { read, append, create };  // The last fails if the file exists.

// For bytes. Returns null, with errno set, if it cannot.
std::FILE* open_file(const std::filesystem::path& path, Access access);

// Waits until the file's bytes are on the disk. Returns false, with errno set, if they are not.
bool flush_to_disk(std::FILE* file);

// Returns false, with errno set, for a file that is protected.
bool may_write(const std::filesystem::path& file);

// Finer than a second. The least time if there is no such file.
std::filesystem::file_time_type modified_time(const std::filesystem::path& file);

long process_id();

}  // namespace wobble
