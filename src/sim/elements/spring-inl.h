// Elements between two particles.
#if defined(WOBBLE_SPRING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_SPRING_INL_H
#undef WOBBLE_SPRING_INL_H
#else
#define WOBBLE_SPRING_INL_H
#endif

#include "sim/elements/condition-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// C = l - L. Rest: L.
template <>
struct Formula<ElementKind::spring> {
  static constexpr ElementKind kind = ElementKind::spring;

  template <class R>
  static HWY_INLINE Condition<R, kind> evaluate(const Edges<R, kind>& edges, const Rest<R, kind>& rest,
                                                const Drive& /*drive*/) {
    const LengthCondition<R> c = length_condition(edges[0], rest[0]);
    return {c.value, {c.gradient}, {R(1.0F)}, c.curvature};
  }
};

// A spring whose rest length is L (1 + gain amplitude sin(phase - lag)). Rest: L, gain cos(lag), gain sin(lag).
template <>
struct Formula<ElementKind::muscle> {
  static constexpr ElementKind kind = ElementKind::muscle;

  template <class R>
  static HWY_INLINE Condition<R, kind> evaluate(const Edges<R, kind>& edges, const Rest<R, kind>& rest,
                                                const Drive& drive) {
    const R signal = rest[1] * R(drive.sine) - rest[2] * R(drive.cosine);
    const LengthCondition<R> c = length_condition(edges[0], rest[0] * (R(1.0F) + signal));
    return {c.value, {c.gradient}, {R(1.0F)}, c.curvature};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
