#include "sim/collision/solver/collider_contact.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/collision/solver/collider_contact.cpp"
#include <hwy/foreach_target.h>

#include "sim/collision/narrowphase/signed_distance-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

inline constexpr int most_advances = 48;

HWY_INLINE Vec transform(const glm::mat3& m, const Vec& v) {
  return v.x * broadcast(m[0]) + v.y * broadcast(m[1]) + v.z * broadcast(m[2]);
}

// One vector's worth of particles.
struct Movers {
  Mask free;
  Vec position;
  Real radius;
  Vec displacement;
};

struct Hit {
  Mask found;
  Real time;   // as a fraction of the substep
  Real depth;  // m, beyond what rounding explains
  Vec normal;
  Vec carried;  // m, the move of the surface itself
};

// A quick test that settles most cases: a plane that does not turn, and a path that stays in
// front of it. The margin is well above the sweep's allowance for rounding.
HWY_INLINE bool surely_clear(const PlacedCollider& placed, const Movers& movers) {
  if (placed.collider->shape != Shape::plane || placed.collider->motion.turn) return false;
  const Vec normal = broadcast(placed.axes[1]);
  const Vec arm = movers.position - broadcast(placed.origin);
  const Real approach = min(dot(movers.displacement - broadcast(placed.shift), normal), 0.0F);
  const Real margin = 2e-6F * (abs(arm.x) + abs(arm.y) + abs(arm.z) + placed.remoteness);
  return !any(movers.free & (dot(arm, normal) + 1.001F * approach < movers.radius + margin));
}

// Conservative advancement: a convex shape lies behind its tangent plane, so it is safe to go as far as that plane.
// No speed can skip a surface. A path still undecided after the last advance counts as a hit.
HWY_INLINE bool sweep(const PlacedCollider& placed, const Movers& movers, Real radius, Hit& hit) {
  const Collider& collider = *placed.collider;
  const glm::mat3 inward = glm::transpose(placed.axes);
  const Vec arm = movers.position - broadcast(placed.origin);
  hit.carried = broadcast(placed.shift);
  if (collider.motion.turn) hit.carried = hit.carried + transform(placed.swing, arm);
  const Vec start = transform(inward, arm);
  const Vec path = transform(inward, movers.displacement - hit.carried);
  const Real travel = length(path);
  const Real slop = 4e-7F * (abs(arm.x) + abs(arm.y) + abs(arm.z) + placed.remoteness);  // a few ulps
  const std::optional<float> fraction = free_fraction(collider);

  // A shell has no inside, so only a particle's thickness tells which side it is on.
  if (collider.shape == Shape::bowl || collider.shape == Shape::mesh) radius = max(radius, 200.0F * slop);
  const Real horizon = select(movers.free, radius + 1.5F * travel + 4.0F * slop, 0.0F);
  Surface surface = local_surface(collider, start, horizon);
  Mask open = movers.free & (fraction.value_or(1) * surface.distance - radius < travel + slop);
  if (!any(open)) return false;
  hit.found = no_lanes();
  hit.time = 0.0F;
  for (int advance = 0;; ++advance) {
    const Real gap = surface.distance - radius;
    const Mask touches = advance == most_advances ? open : open & (gap < slop);
    hit.found = hit.found | touches;
    Real ahead = gap * safe_inverse(-dot(surface.normal, path));
    if (fraction) ahead = min(ahead, max(*fraction * surface.distance, 1e-4F) * safe_inverse(travel));
    open = open & (!touches) & (hit.time + ahead < 1.0F);
    if (!any(open)) break;
    hit.time = select(open, hit.time + ahead, hit.time);
    surface = local_surface(collider, start + hit.time * path, horizon);
  }
  hit.depth = max(radius - surface.distance - slop, 0.0F);
  hit.normal = transform(placed.axes, surface.normal);
  return any(hit.found);
}

// What friction takes away from a slip: the Coulomb part up to `limit`, then the fraction 1 - exp(-viscous) of the
// rest.
HWY_INLINE Vec braked(const Vec& slip, Real limit, Real viscous) {
  const Real dry = min(limit * safe_inverse(length(slip)), 1.0F);
  return (any(viscous > 0.0F) ? dry - (1.0F - dry) * expm1(max(-viscous, -50.0F)) : dry) * slip;
}

// A snake's scales grip differently forward, backward and sideways (Miller 1988).
HWY_INLINE Vec braked_anisotropically(const Vec& slip, Real limit, Real viscous, const Vec& normal, const Vec& heading,
                                      const Vec& grip) {
  const Mask scaled = dot(heading, heading) > 0.0F;
  const Vec forward = direction(heading - dot(heading, normal) * normal);
  const Real along = dot(slip, forward);
  const Real lengthwise = select(along > 0.0F, grip.x, grip.y);
  const Real sideways = select(scaled, grip.z, 1.0F);
  return braked(along * forward, lengthwise * limit, lengthwise * viscous) +
         braked(slip - along * forward, sideways * limit, sideways * viscous);
}

// Position and velocity are corrected apart, each within its own friction cone, because integrators differ in how
// much of a force has reached the position by the end of a step.
HWY_INLINE void respond(const Substep& s, const Collider& collider, const Hit& hit,
                        const AnisotropicFriction* anisotropy, std::size_t i, Vec& displacement, Vec& velocity) {
  const Vec& n = hit.normal;
  const Vec rest_of_path = (1.0F - hit.time) * (displacement - hit.carried);
  const Vec slip = velocity - (1 / s.h) * hit.carried;
  const Real approach = dot((1 / s.h) * hit.carried - load_vector(&s.velocity[i]), n);
  const Real rebound = select(approach > resting_speed(s), collider.restitution * approach, 0.0F);
  const Real push = max(-dot(rest_of_path, n), 0.0F);
  const Real impulse = max(rebound - dot(slip, n), 0.0F);
  const Real viscous = collider.viscous_friction * impulse;

  const auto friction = [&](const Vec& motion, Real normal_part) HWY_ATTR {
    const Vec tangent = motion - dot(motion, n) * n;
    const Real limit = collider.friction * normal_part;
    if (anisotropy == nullptr) return braked(tangent, limit, viscous);
    return braked_anisotropically(tangent, limit, viscous, n, load_vector(&anisotropy->heading[i]),
                                  load_vector(&anisotropy->grip[i]));
  };
  const Real lift = push + min(hit.depth, tuning::collider_parting_speed * s.h) +
                    (1.0F - hit.time) * s.h * select(push > 0.0F, rebound, 0.0F);
  displacement = select(hit.found, displacement + lift * n - friction(rest_of_path, push), displacement);
  velocity = select(hit.found, velocity + impulse * n - friction(slip, impulse), velocity);
}

// A long slide off one surface can run through another, or through the far side of a bowl. It stops short of that.
void stop_short(std::span<const PlacedCollider> colliders, Movers& movers) {
  for (const PlacedCollider& placed : colliders) {
    Hit hit;
    if (!sweep(placed, movers, 0.5F * movers.radius, hit)) continue;
    const Mask cut = hit.found & (hit.time > 0.0F);
    movers.displacement =
        select(cut, hit.carried + hit.time * (movers.displacement - hit.carried), movers.displacement);
  }
}

HWY_INLINE Movers movers_at(const Substep& s, std::size_t i) {
  const Packed position = load(&s.particles.position[i]);
  return {fourth_of(position) > 0.0F, vector_of(position), load(&s.particles.radius[i]),
          load_vector(&s.displacement[i])};
}

// Not inlined, so that the loop which passes over most particles keeps to its registers.
HWY_NOINLINE void resolve_slice(const Substep& s, std::span<const PlacedCollider> colliders,
                                const AnisotropicFriction* anisotropy, std::size_t i) {
  Movers movers = movers_at(s, i);
  Mask touched = no_lanes();
  Vec velocity = zero_vector();
  for (const PlacedCollider& placed : colliders) {
    Hit hit;
    if (surely_clear(placed, movers) || !sweep(placed, movers, movers.radius, hit)) continue;
    if (!any(touched)) velocity = load_vector(&s.next_velocity[i]);
    touched = touched | hit.found;
    respond(s, *placed.collider, hit, anisotropy, i, movers.displacement, velocity);
  }
  if (!any(touched)) return;
  movers.free = touched & (length(movers.displacement) > 0.5F * movers.radius);
  if (any(movers.free)) stop_short(colliders, movers);
  store(pack(movers.displacement), &s.displacement[i]);
  store(pack(velocity), &s.next_velocity[i]);
}

void resolve_range(const Substep& s, std::span<const PlacedCollider> colliders, const AnisotropicFriction* anisotropy,
                   Range range) {
  for (std::size_t i = range.begin; i < range.end; i += lane_count) {
    const Movers movers = movers_at(s, i);
    std::size_t cleared = 0;
    while (cleared < colliders.size() && surely_clear(colliders[cleared], movers)) ++cleared;
    if (cleared < colliders.size()) resolve_slice(s, colliders, anisotropy, i);
  }
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(resolve_range);

std::span<const PlacedCollider> ColliderContact::place(const Substep& s, ExpressionCache& expressions) {
  placed_.clear();
  for (const Collider& collider : s.model.colliders) {
    const Placement before = placement_at(collider, s.time, expressions);
    const Placement after = collider.motion.moves() ? placement_at(collider, s.time + s.h, expressions) : before;
    placed_.push_back({&collider, before.rotation, before.shift, after.shift - before.shift,
                       (after.rotation - before.rotation) * glm::transpose(before.rotation),
                       static_cast<float>(1 + glm::length(before.shift))});
  }
  return placed_;
}

void ColliderContact::resolve(const Substep& s) {
  if (placed_.empty()) return;
  const AnisotropicFriction* anisotropy = find_anisotropy(s) ? &anisotropy_ : nullptr;
  s.for_each_chunk([&](Range range) { HWY_DYNAMIC_DISPATCH(resolve_range)(s, placed_, anisotropy, range); });
}

bool ColliderContact::find_anisotropy(const Substep& s) {
  bool found = false;
  for (std::size_t body = 0; body < s.model.bodies.size(); ++body) {
    const BodyShape& shape = s.model.topology->bodies[body];
    const glm::vec3 grip = s.model.bodies[body].grip;
    if (grip == glm::vec3(1)) continue;
    if (!std::exchange(found, true)) anisotropy_.heading = anisotropy_.grip = s.zero;
    for (std::size_t k = 0; k < shape.headings.size(); ++k) {
      const auto [behind, ahead] = shape.headings[k];
      anisotropy_.heading[shape.particles.begin + k] = s.particles.position[ahead] - s.particles.position[behind];
      anisotropy_.grip[shape.particles.begin + k] = entry(grip);
    }
  }
  return found;
}

}  // namespace wobble
#endif
