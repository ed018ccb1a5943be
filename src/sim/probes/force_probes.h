// An island's probes of force, through the substeps of a frame.
#pragma once

#include "sim/probes/element_meter.h"

namespace wobble {

class ForceProbes {
 public:
  // A frame that a tear has interrupted is resumed.
  void begin_frame(const Model& model, State& state, bool resumes);
  void end_frame(State& state);

  // Null if no probe reads a force here.
  LoadMeter* begin_substep(const Model& model, float h);
  // These need a meter. The first is told the velocities before the hand changed them.
  void add_blow(const Substep& s, const Field& before);
  void after_step(const Substep& s, const ForceTiming& timing) { elements_.add(s, timing); }
  void after_contact(const Substep& s, const std::optional<GrabSpring>& grab);

 private:
  void add_outer_forces(const Substep& s);
  void add_pins_momentum(const Particles& particles, double sign);

  LoadMeter meter_;
  ElementMeter elements_;
  Field outer_;
  double frame_rate_ = 0;  // Hz
  bool active_ = false;
};

}  // namespace wobble
