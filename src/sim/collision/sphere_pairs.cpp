#include "sim/collision/sphere_pairs.h"

#include "sim/collision/collider_contact.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/collision/sphere_pairs.cpp"
#include <hwy/foreach_target.h>

#include "sim/elements/slice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

inline constexpr float parting_speed = 0.5F;  // m/s, the fastest that an old overlap is undone
inline constexpr float deep_overlap = 0.1F;   // of the summed radii

// Where two quick spheres first touch along their path, or their line of centres at the end if they do not.
HWY_INLINE Vec swept_line(const Vec& start, const Vec& path, Real reach) {
  const Real travel = dot(path, path);
  const Real closing = -dot(start, path);
  const Real discriminant = closing * closing - travel * (dot(start, start) - reach * reach);
  const Real time = max(closing - sqrt(max(discriminant, 0.0F)), 0.0F) * safe_inverse(travel);
  return start + select((closing > 0.0F) & (discriminant > 0.0F), min(time, 1.0F), 1.0F) * path;
}

void part(const Substep& s, const ElementSet& pairs, const glm::vec4* before, glm::vec4* grips) {
  const glm::vec4* position = s.particles.position.data();
  glm::vec4* displacement = s.displacement.data();
  const float h = s.h;
  const float least_bounce = resting_speed(s);
  const Material none;
  for_each_slice_of<ElementKind::touch>(
      {pairs, {0, pairs.batches.size()}, none, {}}, [&](const auto& slice) WOBBLE_KERNEL {
        const auto inverse_mass = slice.fourths(position);
        const Vec start = slice.edges(position)[0];
        const Vec path = slice.edges(displacement)[0];
        const Real reach = slice.rest(touch_reach);
        Vec line = start + path;
        const Mask quick = dot(path, path) > 0.04F * reach * reach;
        if (any(quick)) line = select(quick, swept_line(start, path, reach), line);
        // Spheres born at one point part along a line that is on no axis.
        const Vec n = select(dot(line, line) > 1e-24F, direction(line), Vec{0.6F, 0.64F, 0.48F});

        // A shallow overlap pushes back, which is what carries a pile. A deep one was there at birth, and is undone
        // without adding speed.
        const Real closing = -dot(path, n);
        const Real old_depth = reach - dot(start, n);
        const Real push = select(slice.live(), max(min(old_depth, parting_speed * h) + closing, 0.0F), 0.0F);
        const Real burden = select(old_depth > deep_overlap * reach, clamp(closing, 0.0F, push), push);

        // Friction pulls back to where the two began to stick, so what one pass misses does not add up to a creep.
        const Vec grip = load_vector(grips + slice.number);
        const Vec anchor = select(dot(grip, grip) > 0.0F, grip, start);
        const Vec drift = (start - anchor) + path;
        const Vec slip = drift - dot(drift, n) * n;
        const Real held = slice.rest(touch_friction) * burden * safe_inverse(length(slip));
        store(pack(select(held > 1.0F, anchor, zero_vector())), grips + slice.number);

        Real extra = (burden - push) / h;
        const Mask arrives = (push > 0.0F) & (old_depth < 1e-3F * reach) & (closing > least_bounce * h);
        if (any(arrives)) {
          const Real approach = -dot(slice.edges(s.velocity.data())[0], n);
          const Real parting =
              dot(slice.edges(s.next_velocity.data())[0], n) - (closing + dot(slice.edges(before)[0], n)) / h;
          const Real kick = max(slice.rest(touch_restitution) * approach - parting, 0.0F);
          extra = select(arrives & (approach > least_bounce), kick - push / h, extra);
        }
        const Real mass = safe_inverse(inverse_mass[0] + inverse_mass[1]);
        if (any(abs(extra) > 0.0F)) slice.spread(s.next_velocity.data(), mass * extra, {n}, inverse_mass);
        slice.spread(displacement, mass, {push * n - min(held, 1.0F) * slip}, inverse_mass);
      });
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(part);

void part_spheres(const Substep& s, const ElementSet& pairs, const Field& before, Field& grips) {
  HWY_DYNAMIC_DISPATCH(part)(s, pairs, before.data(), grips.data());
}

}  // namespace wobble
#endif
