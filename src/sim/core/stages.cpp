#include "sim/core/stages.h"

#include <utility>

namespace wobble {
namespace {

StageClock*& running_clock() {
  thread_local StageClock* clock = nullptr;
  return clock;
}

}  // namespace

StageClock::StageClock(StageTimes* times) : times_(times), outer_(running_clock()) {
  if (outer_ != nullptr) outer_->book();
  if (times != nullptr) since_ = std::chrono::steady_clock::now();
  running_clock() = times != nullptr ? this : nullptr;
}

StageClock::~StageClock() {
  if (times_ != nullptr) book();
  if (outer_ != nullptr) outer_->since_ = std::chrono::steady_clock::now();
  running_clock() = outer_;
}

void StageClock::book() {
  const auto now = std::chrono::steady_clock::now();
  (*times_)[static_cast<std::size_t>(stage_)] +=
      std::chrono::duration<double>(now - std::exchange(since_, now)).count();
}

FrameStage StageClock::enter(FrameStage stage) {
  StageClock* clock = running_clock();
  if (clock == nullptr) return stage;
  clock->book();
  return std::exchange(clock->stage_, stage);
}

}  // namespace wobble
