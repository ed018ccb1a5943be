#include "sim/stepping/thread_choice.h"

#include <algorithm>
#include <cmath>

namespace wobble {

void ThreadChoice::record(double time) {
  constexpr int longest_wait = 160;
  constexpr double largest_lead = 0.3;  // One disturbed frame must not outweigh the others.
  if (countdown_ == 2) before_ = time;
  if (countdown_ == 1) trial_ = time;
  if (countdown_-- > 0) return;

  const double ratio = trial_ / std::sqrt(before_ * time);
  if (ratio > 0) lead_ += (std::clamp(std::log(ratio), -largest_lead, largest_lead) - lead_) / 3;
  if (lead_ < 0) {
    sharing_ = !sharing_;
    lead_ = -lead_;
    wait_ = shortest_wait;
  } else {
    wait_ = ratio > 1 ? std::min(2 * wait_, longest_wait) : shortest_wait;
  }
  countdown_ = wait_;
}

}  // namespace wobble
