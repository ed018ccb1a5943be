// C = weight (dihedral angle - its rest value). The curvature term is left out (Gauss-Newton).
//
// A tip at the height H above the shared edge turns its triangle by d/H when it moves by d along the normal. With N the
// normal of length H, the angle's gradient by that tip is therefore -N/|N|². A turn of the whole changes no angle, so
// the edge's two ends balance the tips as a lever does: its far end takes the share (tip · axis)/(its length) of each.
#if defined(WOBBLE_HINGE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_HINGE_INL_H
#undef WOBBLE_HINGE_INL_H
#else
#define WOBBLE_HINGE_INL_H
#endif

#include "sim/elements/constraint-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

struct Hinge {
  static constexpr ElementKind kind = ElementKind::hinge;
  static constexpr std::size_t corners = 4;  // The shared edge's two ends, then the two tips.
  static constexpr bool bends = true;

  template <class R>
  struct Rest {
    R weight;
    R cosine, sine;    // of the rest angle
    R shortest_lever;  // m
  };

  template <class R>
  static HWY_INLINE FlatConstraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                        const auto& /*drive*/) {
    const R inverse_span = safe_inverse(length(edges[0]));
    const Vector<R> axis = inverse_span * edges[0];
    // Each normal is as long as its triangle is high.
    const Vector<R> left = cross(axis, edges[1]);
    const Vector<R> right = cross(edges[2], axis);
    const R sine = -dot(left, edges[2]);  // (left × right) · axis
    const R cosine = dot(left, right);
    const R angle = angle_of(sine * rest.cosine - cosine * rest.sine, cosine * rest.cosine + sine * rest.sine);

    // The stiffness grows without bound as a triangle collapses, so below the shortest lever the force fades out.
    const R shortest = min(min(dot(left, left), dot(right, right)), dot(edges[0], edges[0]));
    const R weight = rest.weight * min(shortest / (rest.shortest_lever * rest.shortest_lever), R(1.0F));
    const Vector<R> left_tip = -weight * safe_inverse(dot(left, left)) * left;
    const Vector<R> right_tip = -weight * safe_inverse(dot(right, right)) * right;
    const Vector<R> far_end = -inverse_span * (dot(edges[1], axis) * left_tip + dot(edges[2], axis) * right_tip);
    return {rest.weight * angle, {far_end, left_tip, right_tip}};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
