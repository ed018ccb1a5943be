// C = √area (|w| - b), where w is the warp wu or the weft wv (Baraff and Witkin 1998).
//
// A unit thread of the flat triangle is a fixed blend w₀ e₀ + w₁ e₁ of its two edges, and stays that blend as it
// deforms. So C is a spring's (spring-inl.h) in w, and its gradient by the edge k is √area wₖ w/|w|.
#if defined(WOBBLE_TRIANGLE_STRETCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_TRIANGLE_STRETCH_INL_H
#undef WOBBLE_TRIANGLE_STRETCH_INL_H
#else
#define WOBBLE_TRIANGLE_STRETCH_INL_H
#endif

#include "sim/elements/constraint-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

struct TriangleStretch {
  static constexpr ElementKind kind = ElementKind::triangle_stretch;
  static constexpr std::size_t corners = 3;
  static constexpr bool bends = false;

  template <class R>
  struct Rest {
    R root_area;         // m
    std::array<R, 2> w;  // 1/m, the weights that blend the two edges into w
  };

  template <class R>
  static HWY_INLINE Constraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                    const auto& drive) {
    const LengthConstraint<R> c = length_constraint(rest.w[0] * edges[0] + rest.w[1] * edges[1], R(drive.rest_scale));
    const R first = rest.root_area * rest.w[0];
    const R second = rest.root_area * rest.w[1];
    return {
        rest.root_area * c.value,     {first * c.gradient, second * c.gradient}, {first, second}, c.curvature, c.load,
        c.load_slope / rest.root_area};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
