// Everything that changes as a scene runs. A copy is a complete save point.
#pragma once

#include <algorithm>
#include <array>
#include <glm/vec3.hpp>
#include <optional>
#include <span>
#include <string>

#include "sim/core/particles.h"
#include "sim/state/probe_state.h"

namespace wobble {

struct Birth {
  std::uint64_t index = 0;  // Counts the emitter's births.
  double time = 0;          // s
  float lifetime = 0;       // s

  bool operator==(const Birth&) const = default;
};

struct EmitterState {
  std::uint64_t births = 0;
  std::uint64_t live = 0;
  double owed = 0.5;      // The part of the stream's next particle that has accrued.
  double last_burst = 0;  // s

  bool operator==(const EmitterState&) const = default;
};

struct Grab {
  Index particle = 0;
  glm::vec3 target{0};  // m, where the pointer is
  glm::vec3 anchor{0};  // m, the spring's far end, which follows the target smoothly
  glm::vec3 offset{0};  // m, of the point that is held, in a rigid body's own frame

  bool operator==(const Grab&) const = default;
};

enum class ContactKind : std::uint8_t { spheres, surfaces, collider, manifold, rigid_soft, joint, length };
inline constexpr std::size_t contact_kinds = 7;

// The points that a contact joins. With fewer than four, the last is repeated.
using ContactName = std::array<Index, 4>;

// In a ContactForce the colliders' points and faces count from here, so that births and deaths do not renumber them.
inline constexpr Index first_collider_point = Index{1} << 31U;

// What a contact bore in the last substep. The next one's solve starts from it.
struct ContactForce {
  ContactKind kind = ContactKind::spheres;
  ContactName points{};
  glm::vec3 force{0};   // N, on the first side
  float drive = 0;      // N. Of a joint: what its limits bore or, beside its torque, its motor.
  glm::vec3 torque{0};  // N m, against rolling

  bool operator==(const ContactForce&) const = default;
};

// A break in a body, by the numbers its particles had when it was whole: an edge that a surface has split along, a
// spring that has snapped, or twice the particle at which a rope has parted. In a solid it is the
// numbers of two cells.
struct Crack {
  Source body = 0;
  std::array<Index, 2> ends{};  // in rising order
  float time = 0;               // s

  bool operator==(const Crack&) const = default;
};

// A cut parts cells along their sides. For drawing, each particle on it has the way to where the blade truly went.
struct CutPlace {
  Source body = 0;
  Index particle = 0;  // Its number when the body was whole.
  glm::vec3 shift{0};  // m, in the rest shape

  bool operator==(const CutPlace&) const = default;
};

// A jet of air along a ray.
struct AirJet {
  glm::vec3 origin{0};     // m
  glm::vec3 direction{0};  // of unit length

  bool operator==(const AirJet&) const = default;
};

// What the solver remembers of a body or an emitter from one frame to the next. All of it may be forgotten.
struct SourceState {
  // Sleep.
  std::int32_t still_frames = 0;
  glm::dvec3 still_centre{0};  // m, where it was when those began

  // The choice of step.
  std::int32_t substeps = 0;  // for the next frame; 0 until a frame has been measured
  float needed_substeps = 0;  // The most that its error has called for lately. It fades.
  float peak_energy = 0;      // J, kinetic, of its island lately
  float damped_fraction = 0;  // of that, which the integrator has damped away lately

  float sound_speed = 0;  // m/s, of a liquid in the next frame

  // The integrator's own, such as its multipliers.
  std::string integrator;
  std::vector<float> warm_start;

  std::vector<Load> loads;  // Of its whole island, if it is the first in that. They stay while it sleeps.

  bool operator==(const SourceState&) const = default;
};

struct State {
  std::int64_t frame = 0;
  double time = 0;  // s
  Particles particles;
  std::vector<Birth> births;  // One for each emitted particle.
  std::vector<EmitterState> emitters;
  std::vector<SourceState> sources;
  std::vector<ContactForce> contacts;
  std::vector<Crack> cracks;
  std::vector<CutPlace> cut_places;
  // By body: the rest data of its elements, if it has yielded. The list is empty if none has.
  std::vector<std::vector<float>> plastic_rest;
  std::vector<Index> broken_joints;  // By their numbers in the scene, in rising order.
  std::vector<ProbeState> probes;    // Empty before the first frame.
  std::optional<AirJet> air_jet;
  std::optional<Grab> grab;
  std::optional<double> pins_due;  // s. Until then, a pin that is off its place goes evenly, to be there by then.

  std::size_t first_emitted() const { return particles.count - births.size(); }
  std::span<const float> plastic_rest_of(std::size_t body) const {
    return body < plastic_rest.size() ? plastic_rest[body] : std::span<const float>();
  }
  bool is_broken(Index joint) const { return std::ranges::binary_search(broken_joints, joint); }
  void break_joint(Index joint) {
    if (!is_broken(joint)) broken_joints.insert(std::ranges::lower_bound(broken_joints, joint), joint);
  }
  bool operator==(const State&) const = default;
};

}  // namespace wobble
