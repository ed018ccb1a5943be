#include "sim/collision/solver/sphere_pairs.h"

#include "sim/collision/solver/collider_contact.h"
#include "sim/simd/four.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/collision/solver/sphere_pairs.cpp"
#include <hwy/foreach_target.h>

#include "sim/batching/slice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// Where two quick spheres first touch along their path, or their line of centres at the end if they do not.
HWY_INLINE Vec swept_line(const Vec& start, const Vec& path, Real radius_sum) {
  const Real travel = dot(path, path);
  const Real closing = -dot(start, path);
  const Real discriminant = closing * closing - travel * (dot(start, start) - radius_sum * radius_sum);
  const Real time = max(closing - sqrt(max(discriminant, 0.0F)), 0.0F) * safe_inverse(travel);
  return start + select((closing > 0.0F) & (discriminant > 0.0F), min(time, 1.0F), 1.0F) * path;
}

bool strays(Range range, const glm::vec4* position, const glm::vec4* displacement, const glm::vec4* fat_bound) {
  Mask outside = no_lanes();
  for (std::size_t i = range.begin; i < range.end; i += lane_count) {
    const Vec line = vector_of(load(position + i) + load(displacement + i) - load(fat_bound + i));
    const Real allowed = fourth_of(load(fat_bound + i));
    outside = outside | (dot(line, line) > allowed * allowed);
  }
  return any(outside);
}

// The batches of a large pile come from main memory, and a slice is too long for the processor to read ahead itself.
HWY_INLINE void fetch_ahead(const ElementSet& pairs, std::size_t batch) {
  constexpr ElementType layout = type_of<SpherePair>;
  batch = std::min(batch + 12, pairs.batches.size() - 1);
  WOBBLE_UNROLL
  for (std::size_t k = 0; k < layout.constants; ++k)
    __builtin_prefetch(&pairs.rest[(batch * layout.constants + k) * batch_width]);
  WOBBLE_UNROLL
  for (std::size_t k = 0; k < layout.corners; ++k)
    __builtin_prefetch(&pairs.particles[(batch * layout.corners + k) * batch_width]);
}

void part(const Substep& s, ElementSet& pairs, SphereMotion& motion) {
  const glm::vec4* position = motion.position.data();
  glm::vec4* displacement = motion.displacement.data();
  const float h = s.h;
  const float least_bounce = resting_speed(s);
  const Material none;
  for_each_slice_of<SpherePair>({pairs, {0, pairs.batches.size()}, none, {}}, [&](const auto& slice) WOBBLE_KERNEL {
    fetch_ahead(pairs, slice.number / batch_width);
    const auto inverse_mass = slice.fourths(position);
    const Vec start = slice.edges(position)[0];
    const Vec path = slice.edges(displacement)[0];
    const auto rest = slice.rest();
    const Real radius_sum = rest.radius_sum;
    Vec line = start + path;
    const Mask quick = dot(path, path) > 0.04F * radius_sum * radius_sum;
    if (any(quick)) line = select(quick, swept_line(start, path, radius_sum), line);
    // Spheres born at one point part along a line that is on no axis.
    const Vec n = select(dot(line, line) > 1e-24F, direction(line), Vec{0.6F, 0.64F, 0.48F});

    // A shallow overlap pushes back, which is what carries a pile. A deep one was there at birth, and is undone
    // without adding speed.
    const Real closing = -dot(path, n);
    const Real old_depth = radius_sum - dot(start, n);
    const Real push = select(slice.live(), max(min(old_depth, tuning::sphere_parting_speed * h) + closing, 0.0F), 0.0F);
    const Real normal_push = select(old_depth > tuning::deep_overlap * radius_sum, clamp(closing, 0.0F, push), push);

    // Friction pulls back to where the two began to stick, so what one pass misses does not add up to a creep.
    const Vec stored_anchor = Vec{rest.anchor[0], rest.anchor[1], rest.anchor[2]};
    const Vec anchor = select(dot(stored_anchor, stored_anchor) > 0.0F, stored_anchor, start);
    const Vec drift = (start - anchor) + path;
    const Vec slip = drift - dot(drift, n) * n;
    const Real held = rest.friction * normal_push * safe_inverse(length(slip));
    const Vec kept = select(held > 1.0F, anchor, zero_vector());
    float* anchor_rows = &pairs.rest[slice.constants - pairs.rest.data() + anchor_row];
    store(kept.x, anchor_rows);
    store(kept.y, anchor_rows + batch_width);
    store(kept.z, anchor_rows + 2 * batch_width);

    Real extra = (normal_push - push) / h;
    const Mask arrives = (push > 0.0F) & (old_depth < 1e-3F * radius_sum) & (closing > least_bounce * h);
    if (any(arrives)) {
      const Real approach = -dot(slice.edges(motion.velocity.data())[0], n);
      const Real parting = dot(slice.edges(motion.surplus.data())[0], n) - closing / h;
      const Real kick = max(rest.restitution * approach - parting, 0.0F);
      extra = select(arrives & (approach > least_bounce), kick - push / h, extra);
    }
    const Real mass = safe_inverse(inverse_mass[0] + inverse_mass[1]);
    if (any(abs(extra) > 0.0F)) slice.spread(motion.surplus.data(), mass * extra, {n}, inverse_mass);
    slice.spread(displacement, mass, {push * n - min(held, 1.0F) * slip}, inverse_mass);
  });
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(strays);
HWY_EXPORT(part);

namespace {

Four surplus_of(const Substep& s, Index particle) {
  return four(s.next_velocity[particle]) - four(s.displacement[particle]) / s.h;
}

}  // namespace

void SphereMotion::take(const Substep& s, std::span<const Index> members) {
  for (Field* field : {&position, &velocity, &displacement, &surplus}) field->resize(members.size());
  for (std::size_t k = 0; k < members.size(); ++k) {
    position[k] = s.particles.position[members[k]];
    velocity[k] = s.velocity[members[k]];
    displacement[k] = s.displacement[members[k]];
    surplus[k] = entry(surplus_of(s, members[k]));
  }
}

void SphereMotion::give_back(const Substep& s, std::span<const Index> members) const {
  for (std::size_t k = 0; k < members.size(); ++k) {
    const Index i = members[k];
    const Four change = (four(surplus[k]) - surplus_of(s, i)) + (four(displacement[k]) - four(s.displacement[i])) / s.h;
    s.next_velocity[i] = entry(four(s.next_velocity[i]) + change);
    s.displacement[i] = displacement[k];
  }
}

bool any_strays(Range range, const Field& position, const Field& displacement, const Field& fat_bound) {
  return HWY_DYNAMIC_DISPATCH(strays)(range, position.data(), displacement.data(), fat_bound.data());
}

void part_spheres(const Substep& s, ElementSet& pairs, SphereMotion& motion) {
  HWY_DYNAMIC_DISPATCH(part)(s, pairs, motion);
}

}  // namespace wobble
#endif
