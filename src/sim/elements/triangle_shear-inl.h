// C = √area wu · wv (Baraff and Witkin 1998), with wu = u₀ e₀ + u₁ e₁ and wv = v₀ e₀ + v₁ e₁ for the edges e.
//
// By the product rule, its gradient by the edge k is √area (uₖ wv + vₖ wu). Since wu · wv = (|wu + wv|² - |wu -
// wv|²)/4, its Hessian is √area/2 ((u + v) (u + v)ᵀ - (u - v) (u - v)ᵀ). Only the term with the sign of C curves the
// energy upward, and is kept.
#if defined(WOBBLE_TRIANGLE_SHEAR_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_TRIANGLE_SHEAR_INL_H
#undef WOBBLE_TRIANGLE_SHEAR_INL_H
#else
#define WOBBLE_TRIANGLE_SHEAR_INL_H
#endif

#include "sim/elements/constraint-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

struct TriangleShear {
  static constexpr ElementKind kind = ElementKind::triangle_shear;
  static constexpr std::size_t corners = 3;
  static constexpr bool bends = false;

  template <class R>
  struct Rest {
    R root_area;            // m
    std::array<R, 2> u, v;  // 1/m, the weights that blend the two edges into wu and wv
  };

  template <class R>
  static HWY_INLINE Constraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                    const auto& /*drive*/) {
    const Vector<R> wu = rest.u[0] * edges[0] + rest.u[1] * edges[1];
    const Vector<R> wv = rest.v[0] * edges[0] + rest.v[1] * edges[1];
    const R value = rest.root_area * dot(wu, wv);
    const R sign = select(value < R(0.0F), R(-1.0F), R(1.0F));
    return {value,
            {rest.root_area * (rest.u[0] * wv + rest.v[0] * wu), rest.root_area * (rest.u[1] * wv + rest.v[1] * wu)},
            {rest.u[0] + sign * rest.v[0], rest.u[1] + sign * rest.v[1]},
            identity_times(R(0.5F) * rest.root_area),
            abs(value),
            sign};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
