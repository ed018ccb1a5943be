#include "sim/liquid/passes.h"

#include "sim/liquid/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/liquid/passes.cpp"
#include <hwy/foreach_target.h>

#include "sim/liquid/wall_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

using Others = std::array<Index, lane_count>;

struct LiquidSlice {
  std::size_t first;
  const Index* indices;
  std::size_t length;
  std::span<Wall> walls;

  // Calls visit(others) with one neighbour for each lane.
  template <class Visit>
  HWY_INLINE void for_each_neighbour(const Visit& visit) const {
    for (std::size_t k = 0; k < length; ++k) visit(others_at(k));
  }

  // The same in two halves, as finish(begin(others)). Each is begun before the last is finished, so that nothing waits
  // for a square root.
  template <class Begin, class Finish>
  HWY_INLINE void for_each_neighbour(const Begin& begin, const Finish& finish) const {
    decltype(begin(Others())) earlier = begin(others_at(0));
    for (std::size_t k = 1; k < length; ++k) {
      const auto later = begin(others_at(k));
      finish(earlier);
      earlier = later;
    }
    finish(earlier);
  }

  HWY_INLINE Others others_at(std::size_t k) const {
    constexpr std::size_t run = NeighbourChunk::run;
    const Index* column = indices + k / run * run * lane_count + k % run;
    Others others;  // NOLINT: set whole
    _Pragma("GCC unroll 16") for (std::size_t lane = 0; lane < lane_count; ++lane) others[lane] = column[lane * run];
    return others;
  }
};

template <class Visit>
HWY_INLINE void for_each_liquid_slice(const LiquidChunk& chunk, const Visit& visit) {
  std::size_t wall = 0;
  for (std::size_t index = 0; index < chunk.neighbours.slices.size(); ++index) {
    const auto [begin, length] = chunk.neighbours.slices[index];
    const std::size_t first_wall = wall;
    while (wall < chunk.walls.size() && chunk.walls[wall].slice == index) ++wall;
    visit(LiquidSlice{chunk.range.begin + index * lane_count, chunk.neighbours.indices.data() + begin, length,
                      std::span(chunk.walls).subspan(first_wall, wall - first_wall)});
  }
}

struct FourLanes {
  Vec vector;
  Real fourth;

  HWY_INLINE explicit FourLanes(const Packed& packed) {
    const Packed lanes = transpose(packed);
    vector = {lanes.a, lanes.b, lanes.c};
    fourth = lanes.d;
  }
};

// The density that a wall adds, and how quickly that falls with the distance.
struct WallShare {
  Real share, slope;

  HWY_INLINE explicit WallShare(const Wall& wall) : WallShare(lanes_of(wall.distance), lanes_of(wall.weight)) {}
  HWY_INLINE WallShare(Real distance, Real weight) {
    // It goes on straight where it would become too stiff for the step.
    constexpr float steepest = 1.1F;
    constexpr float span = kernel::wall_range - kernel::half_spacing;
    const Real depth = clamp((kernel::wall_range - distance) * (1 / span), 0.0F, 2.5F);
    const Real curved = min(depth, steepest);
    share = weight * kernel::wall_share * curved * curved * (3.0F * depth - 2.0F * curved);
    slope = weight * kernel::wall_slope * curved * curved;
  }
};

HWY_INLINE glm::vec3 summed(const Vec& v) { return {sum_of_lanes(v.x), sum_of_lanes(v.y), sum_of_lanes(v.z)}; }

HWY_INLINE void react(const Vec& force, Wall& wall) {
  if (wall.rigid != no_index || wall.collider != no_index)
    wall.reaction = {-summed(force), -summed(cross(lanes_of(wall.arm), force))};
}

// Each force lies along the line between two particles, so a spin is not slowed.
void diffuse_chunk(const LiquidChunk& chunk, StageWeights weights, std::span<const RigidMove> rigids,
                   LiquidFields& fields) {
  const glm::vec4* points = fields.pushers.data();
  const glm::vec4* velocity = fields.velocity.data();
  for_each_liquid_slice(chunk, [&](const LiquidSlice& slice) WOBBLE_KERNEL {
    const std::size_t i = slice.first;
    const Vec place = load_vector(points + i);
    const FourLanes own(load(velocity + i));
    Vec force = zero_vector();
    slice.for_each_neighbour([&](const Others& others) WOBBLE_KERNEL {
      const Vec line = vector_of(gather(points, others.data())) - place;
      const FourLanes other(gather(velocity, others.data()));
      const Real near = max(1.0F - dot(line, line), 0.0F);
      force =
          force + near * near * (near * min(own.fourth, other.fourth)) * dot(other.vector - own.vector, line) * line;
    });
    force = kernel::viscous_scale * force;
    for (Wall& wall : slice.walls) {
      wall.reaction = {};
      if (!wall.grips) continue;
      // The shear across the half spacing between the wall and the first layer, which is a spacing thick.
      const Real drag = 2 * kernel::support * kernel::support * load(&fields.viscosity[i]) / kernel::wall_slope *
                        WallShare(wall).slope;
      const Vec carried =
          wall.rigid == no_index ? lanes_of(wall.carried) : move_at(rigids[wall.rigid], lanes_of(wall.arm));
      const Vec pull = drag * (carried - own.vector);
      force = force + pull;
      react(pull, wall);
    }
    store(pack(weights.now * own.vector + weights.before * load_vector(&fields.spare[i]) +
                   weights.gain * load(&fields.inverse_density[i]) * force,
               own.fourth),
          &fields.spare[i]);
  });
}

// A particle with its neighbours on one side is on the surface, and stands for an area that grows with how one-sided
// they are. A wall is the liquid's mirror image, so the two meet at a right angle.
void measure_chunk_surface(const LiquidChunk& chunk, LiquidFields& fields) {
  const glm::vec4* points = fields.points.data();
  for_each_liquid_slice(chunk, [&](const LiquidSlice& slice) WOBBLE_KERNEL {
    const Vec place = load_vector(points + slice.first);
    Vec inward = zero_vector();
    Real count = -1.0F;
    slice.for_each_neighbour([&](const Others& others) WOBBLE_KERNEL {
      const Vec line = vector_of(gather(points, others.data())) - place;
      const Real near = max(1.0F - dot(line, line), 0.0F);
      inward = inward + near * near * line;
      count = count + near * near * near;
    });
    inward = (1 / kernel::face_sum) * inward;
    Real share = 0.0F;
    for (const Wall& wall : slice.walls) {
      const WallShare own(wall);
      inward = inward - (1 / kernel::wall_slope) * own.slope * lanes_of(wall.normal);
      share = share + own.share;
    }
    store(share, &fields.wall_share[slice.first]);
    const Real deficit = 1.0F - count * (1 / kernel::count_sum) - kernel::face_deficit / kernel::wall_share * share;
    const Real size = length(inward) + 1e-6F;
    const Real exposure = clamp(5.0F * (deficit - tuning::spray_deficit), 0.0F, 1.0F);
    store(pack(place, tuning::spray_cohesion * exposure * load(&fields.tension[slice.first])),
          &fields.moved[slice.first]);
    store(pack(1.0F / size * inward, max(size - tuning::inner_lean, 0.0F)), &fields.spare[slice.first]);
  });
}

// The surface is pulled in by its curvature, which is how its normal turns from neighbour to neighbour. A sheet, a
// thread or a spray has no normal, so particles that lack many neighbours also attract.
void apply_chunk_tension(const LiquidChunk& chunk, LiquidFields& fields) {
  const glm::vec4* points = fields.moved.data();
  const glm::vec4* normals = fields.spare.data();
  for_each_liquid_slice(chunk, [&](const LiquidSlice& slice) WOBBLE_KERNEL {
    const FourLanes point(load(points + slice.first));
    const FourLanes own(load(normals + slice.first));
    Vec force = zero_vector();
    Real turning = 0.0F;
    Real spread = 1e-3F;
    slice.for_each_neighbour([&](const Others& others) WOBBLE_KERNEL {
      const FourLanes place(gather(points, others.data()));
      const FourLanes other(gather(normals, others.data()));
      const Vec line = place.vector - point.vector;
      const Real squared = dot(line, line);
      const Real near = max(1.0F - squared, 0.0F);
      const Real agreement = dot(own.vector, other.vector);
      const Real weight = near * other.fourth * max(agreement, 0.0F);
      const Real height = dot(line, own.vector);
      turning = turning + weight * (height * agreement - dot(other.vector, line));
      spread = spread + weight * (squared - height * height);
      force = force + near * near * (point.fourth + place.fourth) * line;
    });
    const Real curvature = 2.0F * turning / spread;
    force = (6 / kernel::count_sum) * force + load(&fields.tension[slice.first]) * own.fourth * curvature * own.vector;
    for (Wall& wall : slice.walls) {
      const Vec pull =
          -kernel::face_deficit / kernel::wall_share * WallShare(wall).slope * point.fourth * lanes_of(wall.normal);
      force = force + pull;
      react(pull, wall);
    }
    store(pack(load(&fields.inverse_density[slice.first]) * force), &fields.move[slice.first]);
  });
}

void update_chunk_pressure(const LiquidChunk& chunk, StageWeights weights, bool first,
                           std::span<const RigidMove> rigids, LiquidFields& fields) {
  const glm::vec4* moved = fields.moved.data();
  for_each_liquid_slice(chunk, [&](const LiquidSlice& slice) WOBBLE_KERNEL {
    const std::size_t i = slice.first;
    const Vec place = load_vector(moved + i);
    Real sum = 0.0F;
    const auto measure = [&](const Others& others)
                             WOBBLE_KERNEL { return length(vector_of(gather(moved, others.data())) - place); };
    slice.for_each_neighbour(measure, [&](Real distance) WOBBLE_KERNEL {
      const Real near = max(kernel::reach - distance, 0.0F);
      const Real nearer = max(kernel::knot - distance, 0.0F);
      sum = sum + (near * near) * (near * near) - kernel::inner * (nearer * nearer) * (nearer * nearer);
    });

    // Where walls meet, what both cover is counted once.
    const Vec point = load_vector(&fields.points[i]);
    Real open = 1.0F;
    for (Wall& wall : slice.walls) {
      Vec path = place - point;
      if (wall.rigid != no_index) path = path - move_at(rigids[wall.rigid], lanes_of(wall.arm));
      const WallShare own(lanes_of(wall.distance) + dot(lanes_of(wall.normal), path), lanes_of(wall.weight));
      open = open * (1.0F - own.share);
      if (first) keep(own.slope / (1.0F - own.share), wall.slope);
    }
    // A light body would be too quick for the step, so the layer that touches it is softer.
    Real burden = 1.0F;
    for (Wall& wall : slice.walls) {
      if (first) keep(open * lanes_of(wall.slope), wall.slope);
      burden = burden + tuning::wall_softening * wall.load * lanes_of(wall.slope) * lanes_of(wall.slope);
    }

    const Real filled = sum * (1 / kernel::density_sum) + (1.0F - open);
    const Real excess = min(filled - 1.0F, tuning::most_compression);
    const FourLanes pusher(load(&fields.pushers[i]));
    const Real earlier = first ? Real(0.0F) : load(&fields.earlier_pressure[i]);
    const Real present = first ? Real(0.0F) : pusher.fourth;
    const Real pressure =
        weights.now * present + weights.before * earlier + weights.gain * load(&fields.density[i]) * excess / burden;
    store(present, &fields.earlier_pressure[i]);
    store(pack(pusher.vector, clamp(pressure, 0.0F, tuning::most_pressure * load(&fields.density[i]))),
          &fields.pushers[i]);
  });
}

void apply_chunk_pressure(const LiquidChunk& chunk, LiquidFields& fields) {
  const glm::vec4* points = fields.pushers.data();
  for_each_liquid_slice(chunk, [&](const LiquidSlice& slice) WOBBLE_KERNEL {
    const FourLanes own(load(points + slice.first));
    Vec force = zero_vector();
    struct Push {
      Vec line;
      Real distance, pressure;
    };
    const auto measure = [&](const Others& others) WOBBLE_KERNEL {
      const FourLanes other(gather(points, others.data()));
      const Vec line = own.vector - other.vector;
      return Push{line, sqrt(line.x * line.x + 1e-8F + line.y * line.y + line.z * line.z), own.fourth + other.fourth};
    };
    slice.for_each_neighbour(measure, [&](const Push& push) WOBBLE_KERNEL {
      const Real near = max(kernel::reach - push.distance, 0.0F);
      const Real nearer = max(kernel::knot - push.distance, 0.0F);
      force = force + (near * near * near - (kernel::inner * nearer) * (nearer * nearer)) *
                          (push.pressure / push.distance) * push.line;
    });
    force = (4 / kernel::density_sum) * force;
    for (Wall& wall : slice.walls) {
      const Vec push = own.fourth * lanes_of(wall.slope) * lanes_of(wall.normal);
      force = force + push;
      react(push, wall);
      if (wall.rigid == no_index) continue;
      const Real area = select(own.fourth > 0.0F, lanes_of(wall.slope), 0.0F) *
                        (1 / (kernel::support * kernel::support * kernel::support));
      const Real under = area * max(dot(lanes_of(wall.normal), broadcast(fields.down)), 0.0F);
      wall.wetting = {sum_of_lanes(area),
                      sum_of_lanes(area * own.fourth),
                      sum_of_lanes(area * load(&fields.density[slice.first])),
                      summed(area * lanes_of(wall.arm)),
                      -summed(area * lanes_of(wall.normal)),
                      {sum_of_lanes(under), sum_of_lanes(under * own.fourth)}};
    }
    const Vec move = load(&fields.inverse_density[slice.first]) * force;
    store(pack(move), &fields.move[slice.first]);
    store(pack(load_vector(&fields.points[slice.first]) + move), &fields.moved[slice.first]);
  });
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(diffuse_chunk);
HWY_EXPORT(measure_chunk_surface);
HWY_EXPORT(apply_chunk_tension);
HWY_EXPORT(update_chunk_pressure);
HWY_EXPORT(apply_chunk_pressure);

void diffuse_velocity(const LiquidChunk& chunk, StageWeights weights, std::span<const RigidMove> rigids,
                      LiquidFields& fields) {
  HWY_DYNAMIC_DISPATCH(diffuse_chunk)(chunk, weights, rigids, fields);
}

void measure_surface(const LiquidChunk& chunk, LiquidFields& fields) {
  HWY_DYNAMIC_DISPATCH(measure_chunk_surface)(chunk, fields);
}

void apply_tension(const LiquidChunk& chunk, LiquidFields& fields) {
  HWY_DYNAMIC_DISPATCH(apply_chunk_tension)(chunk, fields);
}

void update_pressure(const LiquidChunk& chunk, StageWeights weights, bool first, std::span<const RigidMove> rigids,
                     LiquidFields& fields) {
  HWY_DYNAMIC_DISPATCH(update_chunk_pressure)(chunk, weights, first, rigids, fields);
}

void apply_pressure(const LiquidChunk& chunk, LiquidFields& fields) {
  HWY_DYNAMIC_DISPATCH(apply_chunk_pressure)(chunk, fields);
}

}  // namespace wobble
#endif
