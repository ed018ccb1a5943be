#include "sim/parallel/workers.h"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

namespace wobble {

struct Workers::Arena : tbb::task_arena {
  using task_arena::task_arena;
};

Workers::Workers(int threads) {
  const int cores = tbb::info::default_concurrency();
  const int count = threads > 0 ? std::min(threads, cores) : cores;
  if (count > 1) arena_ = std::make_unique<Arena>(count);
}

Workers::~Workers() = default;

void Workers::run(std::size_t count, const void* task, void (*call)(const void*, std::size_t)) {
  // The static partitioner offers each thread the same part every time, which keeps that part in its cache.
  arena_->execute([&] {
    tbb::parallel_for(std::size_t{0}, count, [&](std::size_t index) { call(task, index); }, tbb::static_partitioner{});
  });
}

}  // namespace wobble
