// XPBD's equation for one element: Macklin et al. 2016, equation 26, times k h² so that no compliance is infinite.
//
// Δλ = -(k h² C + c h grad C · Δx + λ) / ((k h² + c h) Σ w |grad C|² + 1)
#if defined(WOBBLE_COMPLIANCE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_COMPLIANCE_INL_H
#undef WOBBLE_COMPLIANCE_INL_H
#else
#define WOBBLE_COMPLIANCE_INL_H
#endif

#include "sim/batching/slice-inl.h"
#include "sim/kernels/projection.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// The numerator. moves() gives Δx of the edges, and is called only if there is damping.
HWY_INLINE Real compliant_residual(const auto& slice, const auto& c, CompliantPass pass, const auto& moves) {
  Real residual = pass.stiffness * c.value;
  if (pass.damping > 0) residual = residual + pass.damping * inner(c.gradient, moves());
  return pass.multipliers != nullptr ? residual + hn::Load(Tag{}, pass.multipliers + slice.number) : residual;
}

HWY_INLINE void add_multiplier(const auto& slice, CompliantPass pass, Real change) {
  if (pass.multipliers != nullptr)
    hn::Store((change + hn::Load(Tag{}, pass.multipliers + slice.number)).raw, Tag{}, pass.multipliers + slice.number);
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
