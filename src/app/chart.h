// Curves on axes, which can be hidden and zoomed, and of which a range can be chosen.
#pragma once

#include <set>

#include "app/chart_plane.h"

namespace wobble {

class ChartView {
 public:
  // An item of that size in the current window. Returns the plotted area.
  Rect draw(const Chart& chart, glm::vec2 size);

  bool shows(std::size_t curve) const { return !hidden_.contains(curve); }

  std::optional<Interval> range;  // Of x.

 private:
  void draw_legend(const Chart& chart, Rect rect);
  void follow_pointer(const ChartPlane& plane);
  void choose_range(const ChartPlane& plane);

  std::set<std::size_t> hidden_;
  double pressed_at_ = 0;  // Its x.
  std::optional<std::array<ChartAxis, 2>> zoom_;
};

}  // namespace wobble
