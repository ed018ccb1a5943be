#pragma once

#include <chrono>
#include <string>

namespace wobble {

// Throws after Ctrl+C, so that unfinished files are removed on the way out.
void stop_if_interrupted();

// A line on standard error, if that is a terminal and the work takes more than a moment.
class Progress {
 public:
  explicit Progress(std::string task) : task_(std::move(task)) {}
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  // Both call stop_if_interrupted.
  void update(double share);
  void update(std::int64_t done, std::int64_t total) { update(static_cast<double>(done) / static_cast<double>(total)); }

 private:
  using Clock = std::chrono::steady_clock;

  std::string task_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point shown_ = start_;
};

}  // namespace wobble
