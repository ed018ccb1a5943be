#include "sim/collision/detection/sphere_pairs.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/collision/detection/sphere_pairs.cpp"
#include <hwy/foreach_target.h>

#include "sim/collision/solver/contact_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// Where two spheres first touch along their path, or their line of centres at the end if they do not.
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

bool measure_pairs(const Substep& s, Aligned<SphereBatch>& batches) {
  Mask overlaps = no_lanes();
  for_each_slice_in(batches, [&](SphereBatch& batch, std::size_t lane) WOBBLE_KERNEL {
    const Vec start = motion_of(batch, lane, s.particles.position.data());
    const Vec path = motion_of(batch, lane, s.displacement.data());
    const Real radius_sum = read(batch.radius_sum, lane);
    const Real distance = length(start);
    const Real overlap = radius_sum - distance;
    Vec n = safe_inverse(distance) * start;
    const Mask quick = (overlap < 0.0F) & (dot(path, path) > 1e-4F * radius_sum * radius_sum);
    if (any(quick)) n = select(quick, direction(swept_line(start, path, radius_sum)), n);
    // Spheres born at one point part along a line that is on no axis.
    n = select(distance > 1e-12F, n, Vec{0.6F, 0.64F, 0.48F});
    write(n, batch.normal, lane);
    write(min(radius_sum - dot(start, n), 0.0F), batch.goal, lane);

    write(overlap, batch.overlap, lane);
    const Real slop = read(batch.slop, lane);
    const Mask deep = live_lanes(batch, lane) & (overlap > slop);
    write(any(deep) ? correction_of(select(deep, overlap - 0.5F * slop, 0.0F), tuning::least_weight, s.h) : 0.0F,
          batch.correction, lane);
    overlaps = overlaps | deep;
  });
  return any(overlaps);
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(strays);
HWY_EXPORT(measure_pairs);

bool any_strays(Range range, const Field& position, const Field& displacement, const Field& fat_bound) {
  return HWY_DYNAMIC_DISPATCH(strays)(range, position.data(), displacement.data(), fat_bound.data());
}

bool measure_spheres(const Substep& s, Aligned<SphereBatch>& batches) {
  return HWY_DYNAMIC_DISPATCH(measure_pairs)(s, batches);
}

}  // namespace wobble
#endif
