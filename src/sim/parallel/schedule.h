// Cuts a sweep over all elements into large tasks that share no particle.
//
// Waiting for all threads after each colour costs more than the colour. Here a task takes one block of particles
// through every colour, and leaves out only the batches that depend on another block. Those seams form the next
// phase. Each particle meets its elements in plain colour order, so the result is that of a serial sweep.
#pragma once

#include "sim/elements/element_set.h"

namespace wobble {

struct Schedule {
  struct Run {
    std::size_t set;
    Range batches;
  };
  using Task = std::vector<Run>;
  using Phase = std::vector<Task>;

  std::vector<Phase> phases;
};

Schedule make_schedule(std::span<const ElementSet> sets, std::size_t particles);

}  // namespace wobble
