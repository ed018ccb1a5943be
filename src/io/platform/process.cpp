#include "io/platform/process.h"

#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <sstream>
#include <system_error>
#include <utility>

namespace wobble {
namespace {

std::string contents(std::FILE* file) {
  if (std::fseek(file, 0, SEEK_SET) != 0) return {};
  std::string text;
  std::array<char, 4096> piece{};
  while (const std::size_t count = std::fread(piece.data(), 1, piece.size(), file)) text.append(piece.data(), count);
  return text;
}

}  // namespace

bool program_exists(std::string_view name) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (access(folder.append("/").append(name).c_str(), X_OK) == 0) return true;
  }
  return false;
}

Process::Process(const std::vector<std::string>& arguments)
    : output_(std::tmpfile(), std::fclose), errors_(std::tmpfile(), std::fclose) {
  // A socket, unlike a pipe, can be written to without risking SIGPIPE.
  std::array<int, 2> ends{};
  if (!output_ || !errors_ || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start " + arguments[0]);
  }
  std::vector<char*> words;
  words.reserve(arguments.size() + 1);
  for (const std::string& argument : arguments) words.push_back(const_cast<char*>(argument.c_str()));
  words.push_back(nullptr);

  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, ends[0], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&streams, fileno(output_.get()), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&streams, fileno(errors_.get()), STDERR_FILENO);
  const int failure = posix_spawnp(&id_, words[0], &streams, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  close(ends[0]);
  input_ = ends[1];
  if (failure != 0) {
    close(input_);
    throw std::system_error(failure, std::generic_category(), "cannot start " + arguments[0]);
  }
}

Process::~Process() {
  signal(SIGKILL);
  reap(0);
  close(input_);
}

bool Process::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t sent = send(input_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return false;
    if (sent > 0) bytes.remove_prefix(static_cast<std::size_t>(sent));
  }
  return true;
}

void Process::signal(int number) const {
  if (!status_) kill(id_, number);
}

bool Process::reap(int options) {
  while (!status_) {
    int status = 0;
    const pid_t done = waitpid(id_, &status, options);
    if (done == 0) return false;
    if (done > 0 || errno != EINTR) status_ = done > 0 && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }
  return true;
}

bool Process::finished() { return reap(WNOHANG); }

ProcessResult Process::wait() {
  shutdown(input_, SHUT_WR);
  reap(0);
  return {status_.value_or(-1), contents(output_.get()), contents(errors_.get())};
}

}  // namespace wobble
