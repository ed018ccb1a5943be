// Every way to change a running experiment, whether from a slider, the mouse or a test. Applied between frames.
#pragma once

#include <functional>
#include <variant>

#include "lab/frame.h"
#include "lab/variation.h"
#include "sim/state/particle_id.h"

namespace wobble {

namespace command {

struct SetValue {
  KeyPath key;
  std::optional<Value> value;  // Empty means the default.
};
struct ReplaceScene {
  Scene scene;
  std::vector<SharedFrame> bodies;  // If given, each run's bodies go back to how they were in these.
};
// Other values for the same panes, from this moment on.
struct Vary {
  Variation variation;
};
struct Cut {
  Blade blade;
};
struct Blow {
  std::optional<AirJet> air_jet;
};
struct Hold {
  ParticleId particle;
  glm::vec3 target;
  glm::vec3 offset{0};  // As Grab's.
};
struct MoveHold {
  glm::vec3 target;
  bool paused = false;  // Then the body follows at once.
};
struct Release {};

// Goes to the rest shape, and with a mode sets it swinging.
struct Settle {
  std::shared_ptr<const NormalMode> mode;
  double amplitude = 0;  // m
};

}  // namespace command

// These change the course of the run, so the history records them.
using Intervention = std::variant<command::ReplaceScene, command::Vary, command::Cut, command::Blow, command::Hold,
                                  command::MoveHold, command::Release, command::Settle>;

namespace command {

struct Open {
  Scene scene;
};
// Reads a file on the simulation's thread, where it may take its time.
struct Load {
  std::function<Start()> read;
};
// Works out a new scene from the one that runs by then.
struct Edit {
  std::function<void(Scene&, const Frame&)> change;
};
// Begins a step of a lesson, with the scene's own panes. Undo goes no further back. A run in trouble starts again
// anyway.
struct SetUp {
  std::function<void(Scene&)> change;
  bool restart;
};
// The edits since the last of these are one step to undo.
struct EndGesture {};
struct Undo {};
struct Redo {};
struct Restart {};
// Both start the run again, unless they ask for what it has.
struct Compare {
  Variation variation;
};
struct UseReference {
  bool wanted;
};
struct Inspect {
  ParticleId particle;
};
// Whether the frames from now on carry a profile.
struct Profile {
  bool wanted;
};
struct Play {
  bool playing;
};
struct SetSpeed {
  double factor;
};
struct Seek {
  std::int64_t tick;
};
struct Step {
  int frames;  // Negative goes back.
};
// Goes back to before a pane's trouble, and makes the change there.
struct Recover {
  std::size_t pane;
  enum class Remedy : std::uint8_t { more_substeps, implicit_method } remedy;
};

}  // namespace command

using Command = std::variant<Intervention, command::SetValue, command::Open, command::Load, command::Edit,
                             command::SetUp, command::EndGesture, command::Undo, command::Redo, command::Restart,
                             command::Compare, command::UseReference, command::Inspect, command::Profile, command::Play,
                             command::SetSpeed, command::Seek, command::Step, command::Recover>;

// Makes one visitor of several lambdas.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace wobble
