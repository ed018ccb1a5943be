#include "app/job.h"

#include <stdexcept>

#include "app/window.h"

namespace wobble {

Job::Job(std::string title, std::function<std::string(const Progress&)> work) : title_(std::move(title)) {
  thread_ = std::jthread([this, work = std::move(work)](const std::stop_token& stop) {
    try {
      outcome_ = work([&](double share) {
        if (stop.stop_requested()) throw std::runtime_error("Cancelled; nothing was written.");
        share_ = share;
      });
    } catch (const std::exception& error) {
      outcome_ = error.what();
      failed_ = !stop.stop_requested();
    }
    finished_ = true;
    Window::wake();
  });
}

}  // namespace wobble
