#include "sim/collision/solver/contact_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/collision/solver/contact_kernels.cpp"
#include <hwy/foreach_target.h>

#include "sim/collision/solver/grain_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

void begin(ContactGroup& group, const StagePass& pass) {
  const ContactStage stage = pass.stage;
  glm::vec4* field = pass.field.data();
  for_each_slice_in(group, [&](auto& batch, std::size_t lane) WOBBLE_KERNEL {
    if (stage == ContactStage::correction) {
      const Real correction = read(batch.correction, lane);
      const Real reached = dot(motion_of(batch, lane, field), read(batch.normal, lane));
      write(select(correction > 0.0F, correction, min(read(batch.goal, lane), reached)), batch.goal, lane);
      return write(zero_vector(), batch.spare, lane);
    }
    const Vec force = pass.fraction * read(batch.force, lane);
    write(force, stage == ContactStage::displacement ? batch.spare : batch.force, lane);
    const Mask acts = live_lanes(batch, lane) & (dot(force, force) > 0.0F);
    if (stage == ContactStage::fade) return;
    if (any(acts)) spread(batch, lane, select(acts, read(batch.compliance, lane) * force, zero_vector()), field);
    if (pass.grains == nullptr) return;
    GrainSides grains(batch, lane, *pass.grains);
    grains.push(select(acts, force, zero_vector()), read(batch.normal, lane));
    grains.twist(select(live_lanes(batch, lane), pass.fraction * read(batch.torque, lane), zero_vector()));
    grains.write();
  });
}

// What friction takes away from a slip: the Coulomb part up to `limit`, then the fraction 1 - exp(-viscous) of the
// rest.
HWY_INLINE Vec braked(const Vec& slip, Real limit, Real viscous) {
  const Real dry = min(limit * safe_inverse(length(slip)), 1.0F);
  return (any(viscous > 0.0F) ? dry - (1.0F - dry) * expm1(max(-viscous, -50.0F)) : dry) * slip;
}

// A snake's scales grip differently forward, backward and sideways.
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

HWY_INLINE Vec friction_of(const ContactRows& batch, std::size_t lane, const Vec& slip, Real push, float /*h*/,
                           const AnisotropicFriction* /*anisotropy*/) {
  return min(read(batch.friction, lane) * push * safe_inverse(length(slip)), 1.0F) * slip;
}

HWY_INLINE Vec friction_of(const ColliderBatch& batch, std::size_t lane, const Vec& slip, Real push, float h,
                           const AnisotropicFriction* anisotropy) {
  const Real limit = read(batch.friction, lane) * push;
  const Real viscous = batch.viscous_friction / h * push;
  if (anisotropy == nullptr) return braked(slip, limit, viscous);
  return braked_anisotropically(slip, limit, viscous, read(batch.normal, lane),
                                load_vector(&anisotropy->heading[batch.first + lane]),
                                load_vector(&anisotropy->grip[batch.first + lane]));
}

template <bool Spins>
ContactResidual relax_with(ContactGroup& group, const RelaxPass& pass) {
  glm::vec4* field = pass.field.data();
  Real worst = 0.0F;
  Real weighted = 0.0F;
  Real sum = 0.0F;
  for_each_slice_in(group, [&](auto& batch, std::size_t lane) WOBBLE_KERNEL {
    LaneVectors& forces = pass.on_spare ? batch.spare : batch.force;
    const Vec force = carried_on(forces, batch.previous, lane, pass.momentum);
    // From here on each force stands for the motion that it causes.
    const Real compliance = read(batch.compliance, lane);
    const Vec moved = compliance * force;
    const Vec n = read(batch.normal, lane);
    const Vec motion = motion_of(batch, lane, field);
    const Vec unhindered = motion - moved;
    const Real opening = dot(unhindered, n);
    const Real push = max(read(batch.goal, lane) - opening, 0.0F);
    Vec wanted = push * n;
    Vec slip = unhindered - opening * n;
    const Mask live = live_lanes(batch, lane);
    Real rolled = 0.0F;
    if constexpr (Spins) {
      GrainSides grains(batch, lane, *pass.grains);
      if (!pass.on_spare) {
        const Vec torque = carried_on(batch.torque, batch.previous_torque, lane, pass.momentum);
        write(grains.resist_rolling(torque, push / compliance, live), batch.torque, lane);
        rolled = grains.squared_change();
      }
      const Vec drag = moved - dot(moved, n) * n;
      slip = grains.sliding_part(compliance) * (slip + drag + grains.slip(n)) - drag;
      wanted = wanted - friction_of(batch, lane, slip, push, pass.h, pass.anisotropy);
      grains.push(select(live, 1.0F / compliance * (wanted - moved), zero_vector()), n);
      grains.write();
    } else if (pass.with_friction) {
      wanted = wanted - friction_of(batch, lane, slip, push, pass.h, pass.anisotropy);
    }

    // A change that is only rounding is not made, so a pass over solved contacts alters no bit.
    const Vec change = wanted - moved;
    const Real size = dot(change, change) + rolled;
    const Mask acts = live & (size > 4e-12F * (dot(wanted, wanted) + dot(motion, motion)));
    write(select(acts, 1.0F / compliance * wanted, force), forces, lane);
    if (!any(acts)) return;
    spread(batch, lane, select(acts, change, zero_vector()), field);
    worst = max(worst, select(acts, size, 0.0F));
    weighted = max(weighted, select(acts, size * read(batch.residual_weight, lane), 0.0F));
    sum = sum + select(acts, size, 0.0F);
  });
  return {max_of_lanes(worst), max_of_lanes(weighted), sum_of_lanes(sum)};
}

ContactResidual relax(ContactGroup& group, const RelaxPass& pass) {
  return pass.grains != nullptr ? relax_with<true>(group, pass) : relax_with<false>(group, pass);
}

// The path is a parabola, so the speed and the time of the impact are exact, and an elastic ball keeps its height.
bool bounce(ContactGroup& group, const ImpactPass& pass) {
  bool bounced = false;
  for_each_slice_in(group, [&](auto& batch, std::size_t lane) WOBBLE_KERNEL {
    const Real restitution = read(batch.restitution, lane);
    const Vec n = read(batch.normal, lane);
    const Real depth = read(batch.goal, lane) - dot(motion_of(batch, lane, pass.displacement.data()), n);
    Mask meets = restitution > 0.0F;
    // What lands on a collider without a bounce is stopped in this substep too, and not by halves over two.
    if constexpr (requires { batch.feature; }) meets = meets | (read(batch.goal, lane) < 0.0F);
    meets = meets & live_lanes(batch, lane) & (depth > 0.0F);
    if (!any(meets)) return;
    const Vec flight = motion_of(batch, lane, pass.flight.data());
    const Real approach = -dot(flight, n);
    const Mask hits = meets & (approach > pass.least_approach);
    // An earlier impact has already sent these apart. They need room, and no more speed.
    const Mask parts = meets & (restitution > 0.0F) & (-approach > pass.least_approach) & (depth > -1e-4F * approach);
    if (!any(hits | parts)) return;

    const Real pull = -dot(broadcast(pass.fall), n) * difference(batch, lane, pass.flight.data()).d;
    const Real at_end = approach + 0.5F * pull;
    const Real at_impact = sqrt(max(at_end * at_end - 2.0F * pull * min(depth, approach), 0.0F));
    const Real time_left = min(2.0F * depth * safe_inverse(at_end + at_impact), 1.0F);
    const Real push = select(hits, (1.0F + restitution) * at_impact, 0.0F);
    const Real compliance = read(batch.compliance, lane);
    Vec slip = flight + approach * n;
    if (pass.grains != nullptr) {
      const GrainSides grains(batch, lane, *pass.grains);
      slip = grains.sliding_part(compliance) * (slip + grains.slip(n));
    }
    const Vec change =
        select(hits, push * n - friction_of(batch, lane, slip, push, pass.h, pass.anisotropy), zero_vector());
    const Vec move = select(hits, time_left * change, select(parts, depth * n, zero_vector()));
    spread(batch, lane, change, pass.flight.data());
    spread(batch, lane, move, pass.displacement.data());
    spread(batch, lane, change - move, pass.kick.data());
    bounced = true;
    if (pass.records)
      write(read(batch.spare, lane) + select(hits, 1.0F / compliance * change, zero_vector()), batch.spare, lane);
    if (pass.grains == nullptr) return;
    GrainSides grains(batch, lane, *pass.grains);
    grains.push(select(hits, 1.0F / compliance * change, zero_vector()), n);
    grains.write();
  });
  return bounced;
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(begin);
HWY_EXPORT(relax);
HWY_EXPORT(bounce);

void begin_stage(ContactGroup& group, const StagePass& pass) { HWY_DYNAMIC_DISPATCH(begin)(group, pass); }

ContactResidual relax_contacts(ContactGroup& group, const RelaxPass& pass) {
  return HWY_DYNAMIC_DISPATCH(relax)(group, pass);
}

bool resolve_impacts(ContactGroup& group, const ImpactPass& pass) { return HWY_DYNAMIC_DISPATCH(bounce)(group, pass); }

}  // namespace wobble
#endif
