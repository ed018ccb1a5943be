// Cuts a pass over all elements into large tasks that share no particle.
//
// Waiting for all threads after each colour costs as much as a small colour. Here a task takes one block of particles
// through several colours, and leaves out only the batches that depend on another block. Those seams form the next
// phase. Each particle meets its elements in plain colour order, so the result is that of a serial pass.
#pragma once

#include "sim/core/workers.h"

namespace wobble {

struct Schedule {
  struct Run {
    std::size_t set;
    Range batches;
  };
  using Task = std::vector<Run>;
  using Phase = std::vector<Task>;

  std::vector<Phase> phases;
  std::size_t serial_elements = 0;              // The elements that are left to one thread.
  std::size_t smallest_chunk = lightest_chunk;  // particles

  // Handing a light particle to another core costs about as much as stepping it, so it takes many to gain.
  static constexpr std::size_t lightest_chunk = 4096;
  static constexpr std::size_t most_chunks = 64;

  std::size_t chunk_count(std::size_t particles) const {
    return std::clamp<std::size_t>(particles / smallest_chunk / 2 * 2, 1, most_chunks);
  }

  // Calls task(index, range) on chunks that cover the particles, each a whole number of batches. Where one thread
  // visits most elements it takes all the chunks too, and the particles stay in its cache.
  template <class Task>
  void for_each_chunk(Workers& workers, std::size_t particles, const Task& task) const {
    const std::size_t batches = (particles + batch_width - 1) / batch_width;
    const std::size_t chunks = chunk_count(particles);
    const auto take = [&](std::size_t index) {
      task(index, Range{batches * index / chunks * batch_width, batches * (index + 1) / chunks * batch_width});
    };
    if (serial_elements <= 2 * particles) return workers.for_each(chunks, take);
    for (std::size_t index = 0; index < chunks; ++index) take(index);
  }
};

}  // namespace wobble
