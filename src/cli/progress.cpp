#include "cli/progress.h"

#include <fmt/format.h>

#include <stdexcept>

#include "io/platform/system.h"

namespace wobble {

void stop_if_interrupted() {
  if (interrupted()) throw std::runtime_error("interrupted; no file was changed");
}

Progress::~Progress() {
  if (shown_ != start_) std::fputs("\r\033[K", stderr);
}

void Progress::update(double share) {
  stop_if_interrupted();
  const Clock::time_point now = Clock::now();
  if (now - shown_ < std::chrono::milliseconds(250) || !(share > 0) || !error_stream_is_terminal()) return;
  shown_ = now;
  constexpr int width = 24;
  const int filled = static_cast<int>(width * share);
  const double left = std::chrono::duration<double>(now - start_).count() * (1 - share) / share;
  fmt::print(stderr, "\r{} [{:#<{}}{:.<{}}] {:3.0f}%, {:.0f} s left\033[K", task_, "", filled, "", width - filled,
             100 * share, left);
}

}  // namespace wobble
