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

HWY_INLINE Real multiplier_of(const auto& slice, const CompliantPass& pass) {
  return pass.multipliers != nullptr ? load(pass.multipliers + slice.number) : Real(0.0F);
}

// What is projected. moves() gives Δx of the edges, and is called only if there is damping.
//
// With several strains e, the energy k h² |e|²/2 + c h |Δe|²/2 is (k h² + c h) C²/2 plus a constant, where C is the
// size of (k h² e + c h Δe)/(k h² + c h). So that is projected, as an element with no damper.
template <class S>
HWY_INLINE FlatConstraint<Real, S::corners> projected(const S& slice, const typename S::EdgeVectors& edges,
                                                      const CompliantPass& pass, const auto& moves) {
  const auto c = slice.evaluate(edges);
  FlatConstraint<Real, S::corners> flat{c.value, c.gradient};
  if constexpr (S::strains > 1) {
    if (pass.damping == 0) return flat;
    typename S::EdgeVectors move = moves();
    if (pass.drift != nullptr) {
      const auto drift = slice.edges(pass.drift);
      WOBBLE_UNROLL for (std::size_t k = 0; k < move.size(); ++k) move[k] = move[k] - drift[k];
    }
    const float viscous = pass.damping / (pass.stiffness + pass.damping);
    const Real elastic = (1 - viscous) * c.value;
    flat.gradient = damped_gradient(c, elastic, viscous, move);
    flat.value =
        sqrt(max(elastic * (elastic + viscous * inner(c.gradient, move)) + viscous * inner(flat.gradient, move), 0.0F));
    const Real inverse = select(flat.value > tiny, 1.0F / flat.value, 0.0F);
    WOBBLE_UNROLL for (Vec& edge : flat.gradient) edge = inverse * edge;
  }
  return flat;
}

// The numerator less λ, for that.
template <class S>
HWY_INLINE Real compliant_force(const S& slice, const auto& c, const CompliantPass& pass, const auto& moves) {
  if constexpr (S::strains > 1) return (pass.stiffness + pass.damping) * c.value;
  const Real elastic = pass.stiffness * c.value;
  if (pass.damping == 0) return elastic;
  Real rate = inner(c.gradient, moves());
  if (pass.drift != nullptr) rate = rate - inner(c.gradient, slice.edges(pass.drift));
  return elastic + pass.damping * rate;
}

// The square of how far C would change at a strain of 1.
template <std::size_t EdgeCount>
HWY_INLINE Real squared_scale(const std::array<Vec, EdgeCount>& gradient, const std::array<Vec, EdgeCount>& edges,
                              float least_edge = 0) {
  Real sum = 0.0F;
  WOBBLE_UNROLL for (std::size_t k = 0; k < EdgeCount; ++k) sum =
      sum + dot(gradient[k], gradient[k]) * max(dot(edges[k], edges[k]), least_edge * least_edge);
  return sum;
}

// The part of λ that the next substep starts from.
//
// With all of it, one pass gives the exact rest shape, and a force that trails its element by q = (k h² + c h) Σ w
// |grad C|² substeps. A trailing force feeds a vibration, so where q passes the longest lag, only so much is kept as
// makes the lag that. None is kept of a force that moves the corners by much of the element's size, since the
// direction of that move is a substep old.
HWY_INLINE Real carried_part(const CompliantPass& pass, Real multiplier, Real inverse_effective_mass,
                             Real squared_scale) {
  const Real q = (pass.stiffness + pass.damping) * inverse_effective_mass;
  const Real by_lag = min(pass.longest_lag / (1 + pass.longest_lag) * (1.0F + safe_inverse(q)), 1.0F);
  const Real move = multiplier * inverse_effective_mass;
  return multiplier * by_lag * clamp(2.0F - 50.0F * move * move / max(squared_scale, tiny * tiny), 0.0F, 1.0F);
}

template <class S>
HWY_INLINE float* force_rows(const S& slice, const CompliantPass& pass) {
  return pass.forces + (slice.number - slice.lane) * 3 * (S::corners - 1) + slice.lane;
}

template <class S>
HWY_INLINE typename S::EdgeVectors kept_force(const S& slice, const CompliantPass& pass) {
  typename S::EdgeVectors force;
  const float* rows = force_rows(slice, pass);
  const auto row = [&](std::size_t k) WOBBLE_KERNEL { return hn::Load(Tag{}, rows + k * batch_width); };
  WOBBLE_UNROLL for (std::size_t k = 0; k < S::corners - 1; ++k)
      force[k] = {row(3 * k), row(3 * k + 1), row(3 * k + 2)};
  return force;
}

template <class S>
HWY_INLINE void keep_force(const S& slice, const typename S::EdgeVectors& gradient, Real multiplier,
                           const CompliantPass& pass) {
  if (pass.forces == nullptr) return;
  float* rows = force_rows(slice, pass);
  WOBBLE_UNROLL for (std::size_t k = 0; k < S::corners - 1; ++k) {
    const Vec force = multiplier * gradient[k];
    hn::Store(force.x.raw, Tag{}, rows + 3 * k * batch_width);
    hn::Store(force.y.raw, Tag{}, rows + (3 * k + 1) * batch_width);
    hn::Store(force.z.raw, Tag{}, rows + (3 * k + 2) * batch_width);
  }
}

// Whether a link's tension would move its ends by so much that it must be taken along the directions at the step's end.
// At twice this, a chain would zigzag.
HWY_INLINE Mask is_taut(Real multiplier, Real inverse_effective_mass, Real rest_length) {
  return -multiplier * inverse_effective_mass > 0.25F * rest_length;
}

// The same for any element, whose C is `value`.
template <class S>
HWY_INLINE Real warm_start_of(const S& slice, const CompliantPass& pass, Real multiplier, Real value,
                              Real inverse_effective_mass, Real squared_scale) {
  multiplier = carried_part(pass, select(slice.live(), multiplier, 0.0F), inverse_effective_mass, squared_scale);
  if (!S::is_norm) return multiplier;
  // A force that moves the element by much of C would turn its own gradient, and chatter.
  const Real most = 0.5F * value * safe_inverse(inverse_effective_mass);
  return clamp(multiplier, -most, most);
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
