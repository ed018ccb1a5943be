// C = l - L, for the edge e of length l.
//
// With n = e/l, a change of the edge gives dl = n · de and dn = (1 - n nᵀ) de / l. So grad C = n, and
// C Hess C = (1 - L/l) (1 - n nᵀ): a spring that is taut resists a move across it, and one that is squeezed gives way.
#if defined(WOBBLE_SPRING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_SPRING_INL_H
#undef WOBBLE_SPRING_INL_H
#else
#define WOBBLE_SPRING_INL_H
#endif

#include "sim/elements/constraint-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

struct Spring {
  static constexpr ElementKind kind = ElementKind::spring;
  static constexpr std::size_t corners = 2;
  static constexpr bool bends = false;

  template <class R>
  struct Rest {
    R length;  // m
  };

  template <class R>
  static HWY_INLINE Constraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                    const auto& /*drive*/) {
    const LengthConstraint<R> c = length_constraint(edges[0], rest.length);
    return {c.value, {c.gradient}, {R(1.0F)}, c.curvature, c.load, c.load_slope};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
