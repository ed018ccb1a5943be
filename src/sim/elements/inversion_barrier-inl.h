// C = weight min(0, J - J₀), where J is a tetrahedron's volume over that at rest. Springs alone are at rest in a
// mirrored cell too, so a jelly that was pressed flat would stay folded. Above J₀ this does nothing.
//
// J is e₀ · (e₁ × e₂) over its rest value, which is linear in each edge. So its gradient by one is the cross product of
// the other two.
#if defined(WOBBLE_INVERSION_BARRIER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_INVERSION_BARRIER_INL_H
#undef WOBBLE_INVERSION_BARRIER_INL_H
#else
#define WOBBLE_INVERSION_BARRIER_INL_H
#endif

#include "sim/elements/constraint-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

struct InversionBarrier {
  static constexpr ElementKind kind = ElementKind::inversion_barrier;
  static constexpr std::size_t corners = 4;
  static constexpr bool bends = false;

  template <class R>
  struct Rest {
    R weight;               // m
    R inverse_determinant;  // 1/m³, of the rest edges
  };

  template <class R>
  static HWY_INLINE FlatConstraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                        const auto& drive) {
    const Matrix<R> faces{cross(edges[1], edges[2]), cross(edges[2], edges[0]), cross(edges[0], edges[1])};
    const R shortfall = rest.inverse_determinant * dot(edges[0], faces[0]) - R(drive.rest_scale);
    const R weight = select(shortfall < R(0.0F), rest.weight, R(0.0F));
    const R scale = weight * rest.inverse_determinant;
    return {weight * shortfall, {scale * faces[0], scale * faces[1], scale * faces[2]}};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
