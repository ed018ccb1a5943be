// Every way to change a running experiment, whether from a slider, the mouse or a test. Applied between frames.
#pragma once

#include <variant>

#include "lab/variation.h"
#include "sim/particle_id.h"

namespace wobble {

namespace command {

struct SetValue {
  KeyPath key;
  std::optional<Value> value;  // Empty means the default.
};
struct ReplaceScene {
  Scene scene;
};
struct Hold {
  ParticleId particle;
  glm::vec3 target;
};
struct MoveHold {
  glm::vec3 target;
};
struct Release {};

}  // namespace command

// These change the course of the run, so the history records them.
using Intervention =
    std::variant<command::SetValue, command::ReplaceScene, command::Hold, command::MoveHold, command::Release>;

namespace command {

struct Open {
  Scene scene;
};
struct Restart {};
// Both start the run again.
struct Compare {
  Variation variation;
};
struct UseReference {
  bool wanted;
};
struct Probe {
  ParticleId particle;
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
// After a divergence: goes back to before it grew, and makes the change there.
struct Recover {
  std::size_t pane;
  enum class Remedy : std::uint8_t { more_substeps, implicit_method } remedy;
};

}  // namespace command

using Command =
    std::variant<Intervention, command::Open, command::Restart, command::Compare, command::UseReference, command::Probe,
                 command::Play, command::SetSpeed, command::Seek, command::Step, command::Recover>;

// Makes one visitor of several lambdas.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace wobble
