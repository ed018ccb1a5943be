// The numbers that the shaders and the C++ must agree on.
#pragma once

#include <cstddef>
#include <cstdint>

namespace wobble::gpu {

// Of an island. Each table is a uniform block, of which every device allows 16 KB.
inline constexpr std::size_t most_sources = 256;
inline constexpr std::size_t most_colliders = 64;
inline constexpr std::size_t most_sets = 512;

// That one invocation looks at in the grid. A driver ends a shader that runs for too long.
inline constexpr std::uint32_t most_candidates = 4000;
inline constexpr std::uint32_t most_pairs_each = 96;  // of one ball

// Bits of a particle's traits.
namespace flag {
enum : std::uint16_t {
  rotation = 1,  // The row is a director.
  driven = 2,
  loose = 4,  // It meets the wind and other particles as a ball.
  liquid = 8,
  grain = 16,
  tracer = 32,
  collides = 64,
  self_collision = 128,
  connected = 256
};
}  // namespace flag

// Entries of the array through which invocations tell later ones, and the processor, what they met.
namespace status {
enum : std::uint8_t {
  listed,           // The entries that the present list of pairs or neighbours has handed out.
  largest_bound,    // The bits of the largest radius in the grid.
  most_pairs,       // That any list of this frame wanted.
  most_neighbours,  // Likewise.
  crowded,
  trapped,  // A particle's nearest way out of one collider leads into another.
  // The rest hold the number of the last substep or round in which it happened. With two entries, even and odd ones
  // take turns, so that none is read while it is written.
  overlap,
  impact,
  count = impact + 2
};
}  // namespace status

// The array of contacts with colliders has one entry a particle in each row. The rows up to the last slot's torques
// are kept from frame to frame, and scratch follows.
namespace touch {
enum : std::uint8_t {
  spin,
  colliders,     // For each slot, 1 more than its collider's number.
  impulses,      // And after those of all slots, their torques.
  per_slot = 6,  // rows, with those two
  of_any = 6,    // rows that do not depend on the slots
  of_balls = 3   // more of them, where balls meet each other
};
}  // namespace touch

}  // namespace wobble::gpu
