// C = weight × (one component of the turn from a segment's frame to the next, less its rest value). Three of these make
// a joint of a Kirchhoff rod: two bend and one twists.
//
// A segment's frame is its tangent t and its director, a unit vector across it that has a row of its own. The turn θ
// between two frames has the sine and axis Σ aᵢ × bᵢ / 2, and the cosine (Σ aᵢ · bᵢ - 1)/2. If the second turns by ω
// against the first, θ changes by ω - θ × ω/2 + f θ × (θ × ω), with f = (1 - (|θ|/2) cot(|θ|/2))/|θ|². The transpose of
// that takes the component's axis to a torque. Its part along t acts on the director, and the rest on the edge, over
// the edge's length.
#if defined(WOBBLE_DARBOUX_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_DARBOUX_INL_H
#undef WOBBLE_DARBOUX_INL_H
#else
#define WOBBLE_DARBOUX_INL_H
#endif

#include "sim/elements/constraint-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

template <class R>
struct MaterialFrame {
  R inverse_length, lean, inverse_reach;  // lean is the director's part along the segment, and reach its part across.
  Vector<R> tangent, normal, binormal;

  HWY_INLINE MaterialFrame(const Vector<R>& edge, const Vector<R>& director)
      : inverse_length(safe_inverse(length(edge))), tangent(inverse_length * edge) {
    lean = dot(director, tangent);
    const Vector<R> across = director - lean * tangent;
    inverse_reach = safe_inverse(length(across));
    normal = inverse_reach * across;
    binormal = cross(tangent, normal);
  }

  // The gradients, by the director and by the edge, of what grows by torque · (the frame's turn).
  HWY_INLINE Vector<R> by_director(const Vector<R>& torque) const {
    return dot(torque, tangent) * inverse_reach * binormal;
  }
  HWY_INLINE Vector<R> by_edge(const Vector<R>& torque) const {
    return inverse_length * (cross(torque, tangent) - lean * by_director(torque));
  }
};

struct Darboux {
  static constexpr ElementKind kind = ElementKind::darboux;
  static constexpr std::size_t corners = 5;  // The middle, the one before, the one after, and the two directors.
  static constexpr std::size_t directors = 2;
  static constexpr bool bends = true;

  template <class R>
  struct Rest {
    R normal, binormal, tangent;  // The component's axis in the first frame.
    R angle;                      // rad
    R weight;                     // 1/√(the length that bends here)
    R inverse_length;             // 1/m, of a segment
  };

  template <class R>
  static HWY_INLINE FlatConstraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                        const auto& /*drive*/) {
    const MaterialFrame<R> a(-edges[0], edges[2]);
    const MaterialFrame<R> b(edges[1], edges[3]);
    const Vector<R> skew =
        R(0.5F) * (cross(a.normal, b.normal) + cross(a.binormal, b.binormal) + cross(a.tangent, b.tangent));
    const R cosine =
        R(0.5F) * (dot(a.normal, b.normal) + dot(a.binormal, b.binormal) + dot(a.tangent, b.tangent) - R(1.0F));
    const R sine = length(skew);
    const R angle = angle_of(sine, cosine);
    const Vector<R> turn = angle * safe_inverse(sine) * skew;
    const Vector<R> axis = rest.normal * a.normal + rest.binormal * a.binormal + rest.tangent * a.tangent;

    // The inverse of the exponential map's derivative, whose last factor is a series in the angle.
    const R squared = angle * angle;
    const R factor = R(1.0F / 12) + squared * (R(1.0F / 720) + squared * (R(1.0F / 30240) + R(1e-6F) * squared));
    const Vector<R> once = cross(turn, axis);
    // As in the plain rod, the force fades out when a segment collapses.
    const R fading = min(R(3.0F) * rest.inverse_length / max(a.inverse_length, b.inverse_length), R(1.0F));
    const Vector<R> torque = rest.weight * fading * (axis + R(0.5F) * once + factor * cross(turn, once));
    return {rest.weight * (dot(turn, axis) - rest.angle),
            {a.by_edge(torque), b.by_edge(torque), -a.by_director(torque), b.by_director(torque)}};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
