// The membrane of triangle cloth, after Baraff and Witkin 1998. The thread directions wu and wv are fixed blends of
// a triangle's two edges.
#if defined(WOBBLE_TRIANGLE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_TRIANGLE_INL_H
#undef WOBBLE_TRIANGLE_INL_H
#else
#define WOBBLE_TRIANGLE_INL_H
#endif

#include "sim/elements/condition-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// C = √area (|w| - b), for w = wu or wv. Rest: √area, the two weights of w.
template <>
struct Formula<ElementKind::triangle_stretch> {
  static constexpr ElementKind kind = ElementKind::triangle_stretch;

  template <class R>
  static HWY_INLINE Condition<R, kind> evaluate(const Edges<R, kind>& edges, const Rest<R, kind>& rest,
                                                const Drive& drive) {
    const LengthCondition<R> c = length_condition(rest[1] * edges[0] + rest[2] * edges[1], R(drive.rest_scale));
    const R first = rest[0] * rest[1];
    const R second = rest[0] * rest[2];
    return {rest[0] * c.value, {first * c.gradient, second * c.gradient}, {first, second}, c.curvature};
  }
};

// C = √area wu · wv. Rest: √area, the two weights of wu, the two of wv.
template <>
struct Formula<ElementKind::triangle_shear> {
  static constexpr ElementKind kind = ElementKind::triangle_shear;

  template <class R>
  static HWY_INLINE Condition<R, kind> evaluate(const Edges<R, kind>& edges, const Rest<R, kind>& rest,
                                                const Drive& /*drive*/) {
    const Vector<R> wu = rest[1] * edges[0] + rest[2] * edges[1];
    const Vector<R> wv = rest[3] * edges[0] + rest[4] * edges[1];
    const R value = rest[0] * dot(wu, wv);
    // wu · wv = (|wu + wv|² - |wu - wv|²)/4, and only the square with the sign of C curves the energy upward.
    const R sign = select(value < R(0.0F), R(-1.0F), R(1.0F));
    return {value,
            {rest[0] * (rest[1] * wv + rest[3] * wu), rest[0] * (rest[2] * wv + rest[4] * wu)},
            {rest[1] + sign * rest[3], rest[2] + sign * rest[4]},
            identity_times(R(0.5F) * rest[0] * abs(value))};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
