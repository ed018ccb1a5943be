// The scene's natural modes: found beside the run, and shown in its place.
#pragma once

#include "app/job.h"
#include "lab/frame.h"

namespace wobble {

class Workspace;

class ModeList {
 public:
  explicit ModeList(Workspace& workspace) : workspace_(workspace) {}

  // Once a turn of the window's loop.
  void update();
  // The controls.
  void draw();

  bool working() const { return job_ != nullptr; }
  bool showing() const { return shown_.has_value(); }
  // What the view draws while one is shown. It swings slowly, whatever its frequency.
  SharedFrame shown_frame() const;

 private:
  struct Found {
    Frame rest;
    std::vector<NormalMode> modes;
  };

  void find();
  void draw_list();

  Workspace& workspace_;
  std::unique_ptr<Job> job_;
  std::shared_ptr<Found> found_;        // The job fills it.
  std::shared_ptr<const Scene> scene_;  // That it is of.
  std::optional<std::size_t> shown_;
  double amplitude_ = 0.02;  // m
};

}  // namespace wobble
