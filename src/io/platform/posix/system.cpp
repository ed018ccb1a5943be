#include "io/platform/system.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>

namespace wobble {
namespace {

volatile std::sig_atomic_t interrupt_seen = 0;

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder)
    : handle_(open(folder.c_str(), O_RDONLY | O_CLOEXEC)),
      held_(handle_ >= 0 && flock(static_cast<int>(handle_), LOCK_EX | LOCK_NB) == 0) {}

FolderLock::~FolderLock() {
  if (handle_ >= 0) close(static_cast<int>(handle_));
}

std::vector<std::string> begin_program(int count, char** arguments) { return {arguments, arguments + count}; }

// A desktop gives a program no console here, and keeps its errors in a log.
void close_own_console() {}
void show_if_started_from_desktop(const std::string& /*error*/) {}

bool error_stream_is_terminal() { return isatty(STDERR_FILENO) == 1; }

void catch_interrupts() {
  struct sigaction action{};
  action.sa_handler = [](int) { interrupt_seen = 1; };
  action.sa_flags = SA_RESETHAND;  // A second Ctrl+C ends the program at once.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaction(signal, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

bool interrupted() { return interrupt_seen != 0; }

std::optional<std::string> environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

std::FILE* open_file(const std::filesystem::path& path, Access access) {
  return std::fopen(path.c_str(), std::array{"rb", "ab", "wbx"}[static_cast<std::size_t>(access)]);
}

bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && fsync(fileno(file)) == 0; }

bool may_write(const std::filesystem::path& file) { return access(file.c_str(), W_OK) == 0; }

std::filesystem::file_time_type modified_time(const std::filesystem::path& file) {
  std::error_code ignored;
  return std::filesystem::last_write_time(file, ignored);
}

long process_id() { return getpid(); }

}  // namespace wobble
