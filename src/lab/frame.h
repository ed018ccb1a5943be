// One run at one moment. Frames are shared between the simulation, the history and the window, and never change.
#pragma once

#include "lab/trails.h"
#include "scene/scene.h"
#include "sim/measures.h"
#include "sim/simulator.h"

namespace wobble {

struct Setup {
  Scene scene;
  Model model;
};

struct Frame {
  std::shared_ptr<const Setup> setup;
  State state;
  FrameReport report;  // With a divergence, this is the last good frame before it.
  Measures measures;
  double step_ms = 0;
  Trails trails;

  const Scene& scene() const { return setup->scene; }
  const Model& model() const { return setup->model; }
};

using SharedFrame = std::shared_ptr<const Frame>;

// Throws InputError.
Frame first_frame(const Scene& scene, Simulator& simulator);

Frame next_frame(const Frame& frame, Simulator& simulator);

// The same moment under another scene. Whatever the change does not restart keeps its motion. Throws InputError.
Frame edited_frame(const Frame& frame, const Scene& scene, Simulator& simulator);

}  // namespace wobble
