#include "io/platform/system.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <iconv.h>
#include <csignal>

namespace wobble {
namespace {

volatile std::sig_atomic_t interrupt_seen = 0;

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder)
    : descriptor_(open(folder.c_str(), O_RDONLY | O_CLOEXEC)),
      held_(descriptor_ >= 0 && flock(descriptor_, LOCK_EX | LOCK_NB) == 0) {}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) close(descriptor_);
}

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

bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && fsync(fileno(file)) == 0; }

std::optional<std::string> convert_to_utf8(std::string bytes, const char* from) {
  iconv_t converter = iconv_open("UTF-8", from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* input = bytes.data();
  char* output = text.data();
  std::size_t input_left = bytes.size();
  std::size_t output_left = text.size();
  const bool converted = iconv(converter, &input, &input_left, &output, &output_left) != static_cast<std::size_t>(-1);
  iconv_close(converter);
  text.resize(text.size() - output_left);
  return converted ? std::optional(std::move(text)) : std::nullopt;
}

bool may_write(const std::filesystem::path& file) { return access(file.c_str(), W_OK) == 0; }

long process_id() { return getpid(); }

}  // namespace wobble
