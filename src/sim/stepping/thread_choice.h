// Whether an island gains from more threads depends on the machine and on what else runs there. No result depends on
// it, so now and then one frame is taken the other way, and the quicker way is kept.
#pragma once

namespace wobble {

class ThreadChoice {
 public:
  // For the next frame.
  bool shares() const { return sharing_ != (countdown_ == 1); }
  // What a substep of that frame took, in s.
  void record(double time);

 private:
  static constexpr int shortest_wait = 5;  // frames

  bool sharing_ = true;
  int countdown_ = shortest_wait;  // At 1 the other way is tried, and the frames on each side are its yardstick.
  int wait_ = shortest_wait;
  double before_ = 0;  // s
  double trial_ = 0;   // s
  double lead_ = 0;    // The logarithm of the other way's time over this one's, smoothed.
};

}  // namespace wobble
