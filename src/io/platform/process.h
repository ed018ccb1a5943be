// Other programs, started from a list of arguments and never through a shell.
#pragma once

#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace wobble {

bool program_exists(std::string_view name);

struct ProcessResult {
  int status = 0;  // -1 if a signal ended it
  std::string output;
  std::string errors;
};

class Process {
 public:
  // Throws std::system_error.
  explicit Process(const std::vector<std::string>& arguments);
  // Kills it if it still runs.
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  // Returns false if it no longer reads.
  bool write(std::string_view bytes) const;
  void signal(int number) const;
  bool finished();
  // Ends its input first.
  ProcessResult wait();

 private:
  using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

  bool reap(int options);

  // It writes to files, which cannot fill up and block it as pipes would.
  File output_, errors_;
  int input_ = -1;
  int id_ = 0;
  std::optional<int> status_;
};

}  // namespace wobble
