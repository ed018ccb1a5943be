// Long work on a thread of its own.
#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <thread>

namespace wobble {

class Job {
 public:
  // The work reports its share done, which throws once the job is cancelled. Its result is a line for the user.
  using Progress = std::function<void(double)>;
  Job(std::string title, std::function<std::string(const Progress&)> work);

  const std::string& title() const { return title_; }
  double share() const { return share_; }
  void cancel() { thread_.request_stop(); }
  bool finished() const { return finished_; }

  // Once it has finished.
  const std::string& outcome() const { return outcome_; }
  bool failed() const { return failed_; }

 private:
  std::string title_;
  std::string outcome_;
  bool failed_ = false;
  std::atomic<double> share_ = 0;
  std::atomic<bool> finished_ = false;
  std::jthread thread_;
};

}  // namespace wobble
