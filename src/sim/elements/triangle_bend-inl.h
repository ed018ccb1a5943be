// C = a weighted sum of the dihedral angles round one triangle. A triangle's curvature depends on all three, so only
// such sums make bending independent of how a mesh is cut into triangles.
//
// The gradient is the same sum of the hinges' (hinge-inl.h), each spread to its own four corners.
#if defined(WOBBLE_TRIANGLE_BEND_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_TRIANGLE_BEND_INL_H
#undef WOBBLE_TRIANGLE_BEND_INL_H
#else
#define WOBBLE_TRIANGLE_BEND_INL_H
#endif

#include "sim/elements/hinge-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

template <std::size_t Sides>
struct AngleSum {
  static constexpr std::size_t corners = 3 + Sides;  // The triangle, then the tips beyond its sides 01, 12 and 20.
  static constexpr bool bends = true;

  template <class R>
  struct Rest {
    std::array<Hinge::Rest<R>, Sides> sides;
  };

  template <class R>
  static HWY_INLINE FlatConstraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                        const auto& drive) {
    const Vector<R> zero{R(0.0F), R(0.0F), R(0.0F)};
    std::array<Vector<R>, corners> point;
    std::array<Vector<R>, corners> slope;
    WOBBLE_UNROLL for (std::size_t k = 0; k < corners; ++k) {
      point[k] = k == 0 ? zero : edges[k - 1];
      slope[k] = zero;
    }
    R value(0.0F);
    WOBBLE_UNROLL for (std::size_t side = 0; side < Sides; ++side) {
      const std::array<std::size_t, 3> others{(side + 1) % 3, (side + 2) % 3, 3 + side};
      const auto hinge = Hinge::evaluate<R>(
          {point[others[0]] - point[side], point[others[1]] - point[side], point[others[2]] - point[side]},
          rest.sides[side], drive);
      value = value + hinge.value;
      slope[side] = slope[side] + at_corner(hinge.gradient, 0);
      WOBBLE_UNROLL for (std::size_t k = 0; k < 3; ++k) slope[others[k]] = slope[others[k]] + hinge.gradient[k];
    }
    FlatConstraint<R, corners> sum{value};
    WOBBLE_UNROLL for (std::size_t k = 1; k < corners; ++k) sum.gradient[k - 1] = slope[k];
    return sum;
  }
};

struct HingePair : AngleSum<2> {
  static constexpr ElementKind kind = ElementKind::hinge_pair;
};

struct TriangleBend : AngleSum<3> {
  static constexpr ElementKind kind = ElementKind::triangle_bend;
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
