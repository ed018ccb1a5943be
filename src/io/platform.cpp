#include "io/platform.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <stdexcept>

namespace wobble {
namespace {

volatile std::sig_atomic_t interrupt_seen = 0;

}  // namespace

std::filesystem::path data_directory() {
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  for (const std::filesystem::path& prefix : {folder, folder.parent_path()}) {
    if (std::filesystem::is_directory(prefix / "share/wobble/scenes")) return prefix / "share/wobble";
  }
  throw std::runtime_error("the folder share/wobble, with the scenes and shaders, is not beside " + folder.string());
}

std::filesystem::path user_directory(UserFolder folder) {
  constexpr std::array<std::array<const char*, 2>, 3> places{
      {{"XDG_CONFIG_HOME", ".config"}, {"XDG_CACHE_HOME", ".cache"}, {"XDG_STATE_HOME", ".local/state"}}};
  const auto [variable, usual] = places[static_cast<std::size_t>(folder)];
  if (const char* given = std::getenv(variable); given != nullptr && given[0] == '/')
    return std::filesystem::path(given) / "wobble";
  const char* home = std::getenv("HOME");
  if (home == nullptr || home[0] != '/') throw std::runtime_error("there is no home folder to keep settings in");
  return std::filesystem::path(home) / usual / "wobble";
}

std::filesystem::path pictures_directory() {
  const char* home = std::getenv("HOME");
  if (home == nullptr || home[0] != '/') throw std::runtime_error("there is no home folder to keep pictures in");
  const std::filesystem::path pictures = std::filesystem::path(home) / "Pictures";
  return std::filesystem::is_directory(pictures) ? pictures : pictures.parent_path();
}

FolderLock::FolderLock(const std::filesystem::path& folder)
    : descriptor_(open(folder.c_str(), O_RDONLY | O_CLOEXEC)),
      held_(descriptor_ >= 0 && flock(descriptor_, LOCK_EX | LOCK_NB) == 0) {}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::filesystem::path font_file(Weight weight) {
  for (const char* folder : {"/usr/share/fonts/opentype/inter", "/usr/share/fonts/inter",
                             "/usr/share/fonts/rsms-inter-fonts", "/usr/share/fonts/OTF"}) {
    std::filesystem::path file =
        std::filesystem::path(folder) / (weight == Weight::bold ? "Inter-SemiBold.otf" : "Inter-Regular.otf");
    if (std::error_code ignored; std::filesystem::exists(file, ignored)) return file;
  }
  return {};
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

long process_id() { return getpid(); }

}  // namespace wobble
