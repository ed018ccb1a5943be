// Simulates, and writes the motion for other programs.
#pragma once

#include <functional>

#include "io/snapshot.h"

namespace wobble {

// The run has blown up. On the command line this is exit status 3.
class Diverged : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// `progress` is called after each frame with the share that is done, and may throw to cancel.
void export_animation(Start start, const std::filesystem::path& path, std::int64_t frames, int threads,
                      const std::function<void(double)>& progress);

}  // namespace wobble
