// Threads. How work is cut up never depends on their number, so neither does any result.
#pragma once

#include <algorithm>
#include <atomic>
#include <memory>

#include "sim/core/field.h"

namespace wobble {

class Workers {
 public:
  // 0 takes every core. More threads than cores are not started.
  explicit Workers(int threads);
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  // It runs every task on its caller, so any thread may use it.
  static Workers& one_thread();

  // Calls task(0) to task(count - 1) and waits for them.
  template <class Task>
  void for_each(std::size_t count, const Task& task) {
    if (count < 2 || !arena_) {
      for (std::size_t index = 0; index < count; ++index) task(index);
    } else {
      run(count, &task, [](const void* erased, std::size_t index) { (*static_cast<const Task*>(erased))(index); });
    }
  }

  // The same for long tasks of unequal length: each thread takes the next one when it is free.
  template <class Task>
  void for_each_uneven(std::size_t count, const Task& task) {
    std::atomic<std::size_t> next = 0;
    for_each(count, [&](std::size_t) {
      for (std::size_t index = next++; index < count; index = next++) task(index);
    });
  }

  // Calls task(index, thread) for each index. A thread takes the same neighbouring ones every time, and its number,
  // which is below threads(), picks its scratch.
  template <class Task>
  void for_each_with_thread(std::size_t count, const Task& task) {
    const std::size_t parts = std::min(count, threads_);
    for_each(parts, [&](std::size_t part) {
      for (std::size_t index = count * part / parts; index < count * (part + 1) / parts; ++index) task(index, part);
    });
  }

  std::size_t threads() const { return threads_; }

 private:
  struct Arena;
  struct Team;
  void call_helper(std::size_t part);
  void run(std::size_t count, const void* task, void (*call)(const void*, std::size_t));

  std::size_t threads_;
  std::unique_ptr<Arena> arena_;
  std::shared_ptr<Team> team_;  // A helper may outlive this by a moment.
};

}  // namespace wobble
