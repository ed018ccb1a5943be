// One run at one moment. Frames are shared between the simulation, the history and the window, and never change.
#pragma once

#include "io/snapshot.h"
#include "lab/soundness.h"
#include "lab/trails.h"
#include "sim/diagnostics/measures.h"
#include "sim/simulator.h"
#include "sim/statics/modes.h"
#include "sim/tearing/cracks.h"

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
  Soundness soundness;  // Only of a pane.

  const Scene& scene() const { return setup->scene; }
  const Model& model() const { return setup->model; }
};

using SharedFrame = std::shared_ptr<const Frame>;

// Throws InputError.
Frame first_frame(const Scene& scene, Simulator& simulator);

Frame frame_from(const Start& start, Simulator& simulator);

Frame next_frame(const Frame& frame, Simulator& simulator);

// The same moment under another scene. Whatever the change does not restart keeps its motion. Throws InputError.
// The bodies are taken from `bodies`, if that is given, which undoes the cuts made since.
Frame edited_frame(const Frame& frame, const Scene& scene, Simulator& simulator, const Frame* bodies = nullptr);

Start edited_start(const Start& start, const Scene& scene);

bool same_but_for_probes(const Scene& a, const Scene& b);

// In the rest shape, at the same time. With a mode of that shape it is set swinging so. Throws InputError.
Frame settled_frame(const Frame& frame, Simulator& simulator, const NormalMode* mode = nullptr, double amplitude = 0);

// Works out the plan and the measures of its state.
void take_stock(Frame& frame, Simulator& simulator);

Frame cut_frame(const Frame& frame, const Blade& blade);

// Lets the held body follow the hand while time stands still. Velocities are kept.
Frame posed_frame(const Frame& frame, Simulator& simulator);

}  // namespace wobble
