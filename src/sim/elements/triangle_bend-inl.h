// C = a weighted sum of the dihedral angles round one triangle. A triangle's curvature depends on all three, so only
// such sums make bending independent of how a mesh is cut into triangles.
#if defined(WOBBLE_TRIANGLE_BEND_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_TRIANGLE_BEND_INL_H
#undef WOBBLE_TRIANGLE_BEND_INL_H
#else
#define WOBBLE_TRIANGLE_BEND_INL_H
#endif

#include "sim/elements/hinge-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

struct TriangleBend {
  static constexpr ElementKind kind = ElementKind::triangle_bend;
  static constexpr std::size_t corners = 6;  // The triangle, then the tips beyond its sides 01, 12 and 20.
  static constexpr bool bends = true;

  template <class R>
  struct Rest {
    std::array<Hinge::Rest<R>, 3> sides;
  };

  template <class R>
  static HWY_INLINE FlatConstraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                        const Drive& drive) {
    const Vector<R> zero{R(0.0F), R(0.0F), R(0.0F)};
    const std::array<Vector<R>, corners> point{zero, edges[0], edges[1], edges[2], edges[3], edges[4]};
    std::array<Vector<R>, corners> slope{zero, zero, zero, zero, zero, zero};
    R value(0.0F);
    WOBBLE_UNROLL for (std::size_t side = 0; side < 3; ++side) {
      const std::array<std::size_t, 3> others{(side + 1) % 3, (side + 2) % 3, 3 + side};
      const auto hinge = Hinge::evaluate<R>(
          {point[others[0]] - point[side], point[others[1]] - point[side], point[others[2]] - point[side]},
          rest.sides[side], drive);
      value = value + hinge.value;
      slope[side] = slope[side] + at_corner(hinge.gradient, 0);
      WOBBLE_UNROLL for (std::size_t k = 0; k < 3; ++k) slope[others[k]] = slope[others[k]] + hinge.gradient[k];
    }
    return {value, {slope[1], slope[2], slope[3], slope[4], slope[5]}};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
