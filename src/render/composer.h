// Draws a set of runs: its panes side by side, or as ghosts in one view.
#pragma once

#include "lab/run_set.h"
#include "render/artist.h"
#include "render/insight.h"
#include "render/renderer.h"
#include "render/stress_colours.h"

namespace wobble {

struct ViewOptions {
  Camera camera;
  bool overlay = false;
  InsightOptions insight;
  bool stacked = false;                   // The panes lie one above another.
  std::span<const std::string> labels;    // For a photograph, in place of the variation's.
  std::span<const SharedFrame> previous;  // For slow motion: the panes a frame earlier,
  float lag = 0;                          // and the share of the way back to them.
};

// As the scene asks to be seen.
ViewOptions view_of(const Setup& setup);

// The options' camera, moved along with the body that it follows.
Camera camera_in(const RunSet& runs, const ViewOptions& options);

// Two stand side by side, and three or four in a square unless the view is very wide.
std::vector<Viewport> split_view(Viewport whole, std::size_t panes, const ViewOptions& options);

class Composer {
 public:
  explicit Composer(Quality quality) : renderer_(quality) {}

  Quality quality() const { return renderer_.quality(); }
  void draw(const RunSet& runs, const ViewOptions& options, GLuint target, Viewport viewport);

  // Draws into a picture of its own, with the panes labelled.
  Picture photograph(const RunSet& runs, const ViewOptions& options, const PictureTarget& target);

  const Looks& looks() const { return artists_[0].looks(); }
  const std::array<float, 3>& stress_ranges() const { return stress_colours_.ranges(); }
  const Examination& forces_in(const RunSet& runs, std::size_t pane) {
    return insights_[pane].forces_in(runs.panes[pane]);
  }

 private:
  void add_pane(const RunSet& runs, std::size_t pane, const ViewOptions& options);

  Renderer renderer_;
  std::array<Artist, most_panes> artists_;
  std::array<Insight, most_panes> insights_;
  StressColours stress_colours_;
  std::array<Stresses, most_panes> stresses_;
  Drawing drawing_;
};

}  // namespace wobble
