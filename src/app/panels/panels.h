// Each panel fills the current window, which the layout has placed. Those with something to remember are classes.
#pragma once

#include "app/chart.h"
#include "app/key_editor.h"
#include "sim/stepping/mean_profile.h"

namespace wobble {

// s. Growth that takes longer to double a vibration is shown in amber, not red.
inline constexpr double quick_doubling = 10;

void draw_top_bar(Workspace& workspace);
void draw_timeline(Workspace& workspace);
// In one line, or in the narrow layout as a paragraph.
void draw_status(const Workspace& workspace, double frames_a_second);
void draw_edit_panel(Workspace& workspace);
void draw_compare_panel(Workspace& workspace);
void draw_measure_panel(Workspace& workspace);
void draw_inside_panel(Workspace& workspace, Composer& composer);
// What has gone wrong in a pane, and the ways out.
void draw_trouble(Workspace& workspace, std::size_t pane, const Trouble& trouble);

// These need an active lesson. The height has room for either text, so that the view does not jump when a step is done.
float lesson_height(const Workspace& workspace, float width);
void draw_lesson(Workspace& workspace);
// The keys that the step asks for, where the other panels are not in sight beside it.
void draw_lesson_keys(Workspace& workspace);

// A dialog, if it is asked for.
void draw_help(Workspace& workspace);

class TuningPanel {
 public:
  void draw(Workspace& workspace);

 private:
  void draw_material(Workspace& workspace);

  std::size_t body_ = 0;
  std::string family_ = "stretch";
  std::string note_;
};

class TimePanel {
 public:
  void draw(const Workspace& workspace);

 private:
  void follow(const Workspace& workspace);

  MeanProfile shown_, gathering_;
  std::shared_ptr<const FrameProfile> latest_;
  Publication::Clock::time_point since_;
  std::uint64_t openings_ = 0;
};

class MethodPanel {
 public:
  void draw(const Workspace& workspace);

 private:
  Stability stability_in(const SharedFrame& frame);

  std::size_t pane_ = 0;
  SharedFrame examined_;
  Stability stability_;
};

class PlotPanel {
 public:
  void draw(Workspace& workspace);
  void draw_chart(const Workspace& workspace, glm::vec2 size);

 private:
  void draw_choice(Workspace& workspace) const;
  void draw_options(Workspace& workspace);
  void draw_export(Workspace& workspace) const;
  bool shows_spectrum(const Chart& chart) const { return spectrum_ && chart.over_time; }

  ChartView view_, spectrum_view_;
  // What the zoom, the range and the hidden curves belong to.
  std::tuple<std::uint64_t, PlotKind, bool, int, std::size_t, std::vector<std::string>, std::string> viewed_{};
  std::uint64_t set_ups_ = 0;
  float table_width_ = 0;  // Of the figures of the range.
  bool spectrum_ = false;
  bool logarithmic_ = false;
  int axis_ = 1;
};

}  // namespace wobble
