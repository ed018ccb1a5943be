// Elements that resist an angle.
#if defined(WOBBLE_BENDING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_BENDING_INL_H
#undef WOBBLE_BENDING_INL_H
#else
#define WOBBLE_BENDING_INL_H
#endif

#include "sim/elements/condition-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// C = weight (dihedral angle - its rest value). Corners: the shared edge's two ends, then the two tips.
// Rest: weight, the rest angle's cosine and sine, the shortest lever. The curvature term is left out (Gauss-Newton).
template <>
struct Formula<ElementKind::hinge> {
  static constexpr ElementKind kind = ElementKind::hinge;

  template <class R>
  static HWY_INLINE Condition<R, kind> evaluate(const Edges<R, kind>& edges, const Rest<R, kind>& rest,
                                                const Drive& /*drive*/) {
    const R inverse_span = safe_inverse(length(edges[0]));
    const Vector<R> axis = inverse_span * edges[0];
    // Each normal is as long as its triangle is high.
    const Vector<R> left = cross(axis, edges[1]);
    const Vector<R> right = cross(edges[2], axis);
    const R sine = dot(cross(left, right), axis);
    const R cosine = dot(left, right);
    const R angle = angle_of(sine * rest[1] - cosine * rest[2], cosine * rest[1] + sine * rest[2]);

    // A collapsing triangle's lever would make the hinge endlessly stiff, so below the shortest it lets go.
    const R shortest = min(min(dot(left, left), dot(right, right)), dot(edges[0], edges[0]));
    const R weight = rest[0] * min(shortest / (rest[3] * rest[3]), R(1.0F));
    const Vector<R> left_tip = -weight * safe_inverse(dot(left, left)) * left;
    const Vector<R> right_tip = -weight * safe_inverse(dot(right, right)) * right;
    const Vector<R> far_end = -inverse_span * (dot(edges[1], axis) * left_tip + dot(edges[2], axis) * right_tip);
    return {rest[0] * angle, {far_end, left_tip, right_tip}, {R(0.0F), R(0.0F), R(0.0F)}, identity_times(R(0.0F))};
  }
};

// C = weight × the turning angle of a rod that is straight at rest. Corners: the middle, the one before, the one
// after. Rest: weight, which is 1/√(the length that bends here).
template <>
struct Formula<ElementKind::rod> {
  static constexpr ElementKind kind = ElementKind::rod;

  template <class R>
  static HWY_INLINE Condition<R, kind> evaluate(const Edges<R, kind>& edges, const Rest<R, kind>& rest,
                                                const Drive& /*drive*/) {
    const Vector<R> in = -direction(edges[0]);
    const Vector<R> out = direction(edges[1]);
    const Vector<R> turn = cross(in, out);
    const Vector<R> axis = direction(turn);
    // Like the hinge, it lets go when a segment collapses: here, below a third of the length that bends.
    const R weight = rest[0] * min(R(3.0F) * rest[0] * rest[0] * min(length(edges[0]), length(edges[1])), R(1.0F));
    const R before = weight * safe_inverse(length(edges[0]));
    const R after = weight * safe_inverse(length(edges[1]));
    // The gradient stiffens the plane of the bend. The curvature stiffens the rest of the cross-section.
    const Vector<R> along = direction(in + out);
    return {rest[0] * angle_of(length(turn), dot(in, out)),
            {before * cross(axis, in), after * cross(axis, out)},
            {before, after},
            identity_times(R(1.0F)) - outer(along) - outer(cross(axis, along))};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
