// Books a thread's time to the stages of a frame. Nothing is timed unless a StageClock runs on that thread.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>

namespace wobble {

enum class FrameStage : std::uint8_t { integration, detection, contact_solve, crossing_check, liquid, control, other };

inline constexpr std::size_t stage_count = static_cast<std::size_t>(FrameStage::other) + 1;

using StageTimes = std::array<double, stage_count>;  // s

// While it lives, the thread's time is added to `times`, and not to any clock that ran before. Null times nothing.
class StageClock {
 public:
  explicit StageClock(StageTimes* times);
  ~StageClock();
  StageClock(const StageClock&) = delete;
  StageClock& operator=(const StageClock&) = delete;

  // Returns the stage that ends.
  static FrameStage enter(FrameStage stage);

 private:
  void book();

  StageTimes* times_;
  StageClock* outer_;
  FrameStage stage_ = FrameStage::other;
  std::chrono::steady_clock::time_point since_;
};

class InStage {
 public:
  explicit InStage(FrameStage stage) : outer_(StageClock::enter(stage)) {}
  ~InStage() { StageClock::enter(outer_); }
  InStage(const InStage&) = delete;
  InStage& operator=(const InStage&) = delete;

 private:
  FrameStage outer_;
};

}  // namespace wobble
