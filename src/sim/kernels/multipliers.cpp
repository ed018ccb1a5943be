#include "sim/kernels/multipliers.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/kernels/multipliers.cpp"
#include <hwy/foreach_target.h>

#include "sim/kernels/compliance-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

void carry(const ElementRun& run, const glm::vec4* position, CompliantPass pass) {
  for_each_slice(run, [=]<class S>(const S& slice) WOBBLE_KERNEL {
    const auto edges = slice.edges(position);
    const auto c = slice.evaluate(edges);
    const auto inverse_mass = slice.fourths(position);
    const Real whole = multiplier_of(slice, pass);
    const Real inverse_effective_mass = slice.inverse_effective_mass(c.gradient, inverse_mass);
    const Real kept =
        warm_start_of(slice, pass, whole, c.value, inverse_effective_mass, squared_scale(c.gradient, edges));
    Mask taut = no_lanes();
    if constexpr (S::kind == ElementKind::spring) {
      if (pass.of_chains) taut = slice.live() & is_taut(whole, inverse_effective_mass, slice.rest().length);
    }
    slice.spread(pass.carried, select(taut, 0.0F, kept), c.gradient, inverse_mass);
    keep_force(slice, c.gradient, select(taut, 0.0F, kept), pass);
    store(select(taut, whole, kept), pass.multipliers + slice.number);
  });
}

void residuals(const ElementRun& run, const glm::vec4* position, const glm::vec4* displacement, CompliantPass pass,
               ResidualScales scales, ResidualSum& sum) {
  Real work = 0.0F;
  Real stored = 0.0F;
  Real worst = 0.0F;
  const float yielding = 1 / (pass.stiffness + pass.damping * scales.frame_fraction);
  // One element's error comes and goes with each contact, so its damper is not given the frame to yield.
  const float at_once = 1 / (yielding * (pass.stiffness + pass.damping));
  for_each_slice(run, [&]<class S>(const S& slice) WOBBLE_KERNEL {
    const auto edges = slice.edges(position, displacement);
    const auto moves = [&]() WOBBLE_KERNEL { return slice.edges(displacement); };
    const auto c = projected(slice, edges, pass, moves);
    const Mask counts = slice.live() & (slice.inverse_effective_mass(c.gradient, slice.fourths(position)) > 0.0F);
    const Real multiplier = select(counts, multiplier_of(slice, pass), 0.0F);
    const Real force = compliant_force(slice, c, pass, moves);
    Real residual = abs(force + multiplier);
    if constexpr (S::is_norm) {
      // The force may also have had the wrong direction.
      const auto given = kept_force(slice, pass);
      const Real cosine =
          inner(given, c.gradient) / max(sqrt(inner(given, given)) * sqrt(inner(c.gradient, c.gradient)), tiny * tiny);
      residual = sqrt(max(force * force + multiplier * multiplier + 2.0F * force * abs(multiplier) * cosine, 0.0F));
    }
    const Real error = select(counts, yielding * residual, 0.0F);
    const Real due = yielding * abs(multiplier);
    work = work + abs(multiplier) * error;
    stored = stored + abs(multiplier) * due;
    const Real size = sqrt(squared_scale(c.gradient, edges, scales.least_edge));
    worst = max(worst, at_once * error * safe_inverse(size + due));
  });
  sum.work += sum_of_lanes(work);
  sum.stored += sum_of_lanes(stored);
  // The two diagonals of a folded cell can fight each other at any step, and nothing shows of it.
  if (!run.set.type.bends && run.set.slot != MaterialSlot::shear) sum.worst = std::max(sum.worst, max_of_lanes(worst));
}

std::array<Index, batch_width> columns() {
  std::array<Index, batch_width> all{};
  for (std::size_t lane = 0; lane < batch_width; ++lane)
    all[lane] = static_cast<Index>(lane - lane % lane_count + entry_lanes[lane % lane_count]);
  return all;
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(carry);
HWY_EXPORT(residuals);
HWY_EXPORT(columns);

std::array<Index, batch_width> force_columns() { return HWY_DYNAMIC_DISPATCH(columns)(); }

void carry_multipliers(const ElementRun& run, const Field& position, CompliantPass pass) {
  HWY_DYNAMIC_DISPATCH(carry)(run, position.data(), pass);
}

void add_residuals(const ElementRun& run, const Field& position, const Field& displacement, CompliantPass pass,
                   ResidualScales scales, ResidualSum& sum) {
  HWY_DYNAMIC_DISPATCH(residuals)(run, position.data(), displacement.data(), pass, scales, sum);
}

}  // namespace wobble
#endif
