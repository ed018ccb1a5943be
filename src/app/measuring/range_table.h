// The figures of a plot's chosen range.
#pragma once

#include "app/chart.h"

namespace wobble {

class RangeTable {
 public:
  // Of the curves that the view shows.
  RangeTable(const Chart& chart, const ChartView& view);

  float width() const;
  void draw() const;
  std::string as_csv() const;

 private:
  struct Figure {
    std::string_view name;
    std::optional<double> value;
    std::string unit;
  };
  struct Column {
    const Curve* curve;
    std::vector<Figure> figures;
  };

  std::vector<Column> columns_;
};

}  // namespace wobble
