// Curves on axes.
#pragma once

#include "app/theme.h"
#include "lab/quantities.h"

namespace wobble {

struct Curve {
  std::string label;
  ImU32 colour;
  std::vector<PlotPoint> points;
};

struct Chart {
  PlotAxes axes;
  std::vector<Curve> curves;
  bool logarithmic = false;  // Then y is the magnitude, and zeros are left out.
  bool over_time = true;
  double now = 0;  // s
};

// Fills the rest of the current window.
void draw_chart(const Chart& chart);

}  // namespace wobble
