// A substep hands out dozens of tasks of a few microseconds, and a parallel loop of oneTBB takes 3 to 10 µs to start
// and end. So its threads are borrowed as helpers that watch for the next job, and given back when none comes.
#include "sim/core/workers.h"

#ifndef __EMSCRIPTEN__
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#endif

#include <algorithm>
#include <chrono>
#include <exception>
#include <limits>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

namespace wobble {
namespace {

// Spins at first, then lets other threads have the core, and at last sleeps. Gives up after `patience`.
template <class Condition>
bool wait_until(const Condition& condition, std::chrono::nanoseconds patience) {
  using namespace std::chrono_literals;
  constexpr int spins = 200;
  const auto start = std::chrono::steady_clock::now();
  for (;;) {
    for (int spin = 0; spin < spins; ++spin) {
      if (condition()) return true;
    }
    const auto waited = std::chrono::steady_clock::now() - start;
    if (waited > patience) return false;
    if (waited > 2ms) {
      std::this_thread::sleep_for(100us);
    } else if (waited > 20us) {
      std::this_thread::yield();
    }
  }
}

}  // namespace

// A job has a part for each thread. Whoever comes first takes a part, so the caller never waits for a helper that the
// renderer has pushed off its core, unless that has begun.
struct Workers::Team {
  struct alignas(64) Part {
    std::atomic<std::uint64_t> taken = 0;  // The last job of which it was taken, and the last of which it is done.
    std::atomic<std::uint64_t> done = 0;
    std::atomic<bool> staffed = false;
    std::exception_ptr error;
  };

  explicit Team(std::size_t threads) : parts(threads) {}

  void try_part(std::size_t index, std::uint64_t number) {
    Part& part = parts[index];
    std::uint64_t last = number - 1;
    if (part.taken.load(std::memory_order_relaxed) != last || !part.taken.compare_exchange_strong(last, number)) return;
    const std::size_t shares = std::min(count, parts.size());
    try {
      for (std::size_t k = count * index / shares; index < shares && k < count * (index + 1) / shares; ++k)
        call(task, k);
    } catch (...) {
      part.error = std::current_exception();
    }
    part.done.store(number, std::memory_order_release);
  }

  void help(std::size_t index) {
    constexpr std::chrono::microseconds patience(500);
    const auto has_work = [&] { return parts[index].taken.load(std::memory_order_relaxed) < job.load(); };
    while (wait_until(has_work, patience)) try_part(index, job.load());
    parts[index].staffed = false;
  }

  std::vector<Part> parts;
  alignas(64) std::atomic<std::uint64_t> job = 0;
  std::size_t count = 0;
  const void* task = nullptr;
  void (*call)(const void*, std::size_t) = nullptr;
  alignas(64) std::atomic<bool> busy = false;
};

#ifdef __EMSCRIPTEN__
// A page has threads only if its server sends special headers.
struct Workers::Arena {};

Workers::Workers(int /*threads*/) : threads_(1) {}
#else
struct Workers::Arena : tbb::task_arena {
  using task_arena::task_arena;
};

Workers::Workers(int threads)
    : threads_(std::min(threads > 0 ? threads : std::numeric_limits<int>::max(), tbb::info::default_concurrency())) {
  if (threads_ == 1) return;
  arena_ = std::make_unique<Arena>(static_cast<int>(threads_));
  team_ = std::make_shared<Team>(threads_);
}
#endif

Workers::~Workers() = default;

Workers& Workers::one_thread() {
  static Workers serial(1);
  return serial;
}

void Workers::call_helper([[maybe_unused]] std::size_t part) {
#if defined(__SANITIZE_THREAD__)
  // ThreadSanitizer cannot see how a oneTBB that was built without it hands work over.
  std::thread([team = team_, part] { team->help(part); }).detach();
#elif !defined(__EMSCRIPTEN__)
  arena_->enqueue([team = team_, part] { team->help(part); });
#endif
}

void Workers::run(std::size_t count, const void* task, void (*call)(const void*, std::size_t)) {
  Team& team = *team_;
  if (team.busy.exchange(true)) {
    for (std::size_t index = 0; index < count; ++index) call(task, index);
    return;
  }
  std::tie(team.count, team.task, team.call) = std::tuple(count, task, call);
  const std::uint64_t number = ++team.job;
  for (std::size_t part = 1; part < std::min(count, threads_); ++part) {
    std::atomic<bool>& staffed = team.parts[part].staffed;
    if (!staffed.load(std::memory_order_relaxed) && !staffed.exchange(true)) call_helper(part);
  }
  for (std::size_t part = 0; part < threads_; ++part) team.try_part(part, number);

  std::exception_ptr error;
  for (Team::Part& part : team.parts) {
    const auto is_done = [&] { return part.done.load(std::memory_order_acquire) == number; };
    if (!is_done()) wait_until(is_done, std::chrono::nanoseconds::max());
    if (part.error) error = std::exchange(part.error, nullptr);
  }
  team.busy = false;
  if (error) std::rethrow_exception(error);
}

}  // namespace wobble
