// Everything that changes as a scene runs. A copy is a complete save point.
#pragma once

#include <array>
#include <optional>

#include "sim/field.h"

namespace wobble {

// Bodies are numbered first, then emitters.
using Source = std::uint16_t;

struct Particle {
  glm::vec3 position{0};  // m
  glm::vec3 velocity{0};  // m/s
  float mass = 1;         // kg
  float radius = 0;       // m
  Source source = 0;
  bool driven = false;  // Pinned or a tracer: no force moves it.
};

// The bodies' particles, then the emitted ones in order of birth. Entries past `count` are zero.
struct Particles {
  std::size_t count = 0;
  Field position;   // m; w is the inverse mass in 1/kg, 0 for a driven particle
  Field remainder;  // m; motion too small to change `position` yet
  Field velocity;   // m/s
  Aligned<float> mass;
  Aligned<float> radius;
  std::vector<Source> source;

  void resize(std::size_t new_count);
  void add(const Particle& particle);
  // To lower numbers.
  void move(Range from, std::size_t to);
  Particle at(std::size_t index) const;
  // Copies another particle's position and velocity, but not its mass.
  void take_motion(std::size_t index, const Particles& others, std::size_t other);
  bool operator==(const Particles&) const = default;
};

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

  bool operator==(const Grab&) const = default;
};

// Two particles that friction holds together.
struct Sticking {
  std::array<Index, 2> particles{};
  glm::vec3 offset{0};  // m, from the first to the second when they began to stick

  bool operator==(const Sticking&) const = default;
};

// A point and a triangle, or two edges, that friction holds together.
struct Slip {
  std::array<Index, 4> points{};
  glm::vec3 offset{0};  // m, how far they have slid since they began to stick

  bool operator==(const Slip&) const = default;
};

// A break in a body, by the numbers its particles had when it was whole: an edge that a surface has split along, a
// spring that has snapped, or twice the particle at which a rope has parted.
struct Crack {
  Source body = 0;
  std::array<Index, 2> ends{};  // in rising order
  float time = 0;               // s

  bool operator==(const Crack&) const = default;
};

// A jet of air along a ray.
struct Breath {
  glm::vec3 origin{0};     // m
  glm::vec3 direction{0};  // of unit length

  bool operator==(const Breath&) const = default;
};

struct State {
  std::int64_t frame = 0;
  double time = 0;  // s
  Particles particles;
  std::vector<Birth> births;  // One for each emitted particle.
  std::vector<EmitterState> emitters;
  std::vector<Sticking> sticking;
  std::vector<Slip> slips;
  std::vector<Crack> cracks;
  std::optional<Breath> breath;
  std::optional<Grab> grab;

  std::size_t first_emitted() const { return particles.count - births.size(); }
  bool operator==(const State&) const = default;
};

}  // namespace wobble
