// C = weight × the turning angle φ of a rod that is straight at rest.
//
// With the tangents t₀ and t₁, φ = atan2(|t₀ × t₁|, t₀ · t₁) about the axis a along t₀ × t₁. An end that moves by d
// along a × t turns its segment of length l by d/l, so the gradient by that edge is a × t / l. A rod of bending
// stiffness EI stores EI φ²/2 over the length that bends, which gives the weight. Near φ = 0 the energy is that of the
// vector φ a, so it is as stiff out of the plane of the bend as in it.
#if defined(WOBBLE_ROD_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_ROD_INL_H
#undef WOBBLE_ROD_INL_H
#else
#define WOBBLE_ROD_INL_H
#endif

#include "sim/elements/constraint-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

struct Rod {
  static constexpr ElementKind kind = ElementKind::rod;
  static constexpr std::size_t corners = 3;  // The middle, the one before, the one after.
  static constexpr bool bends = true;
  static constexpr bool is_norm = true;

  template <class R>
  struct Rest {
    R weight;          // 1/√(the length that bends here), times √(its width) in a cloth
    R inverse_length;  // 1/m, of the length that bends
  };

  template <class R>
  static HWY_INLINE Constraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                    const auto& /*drive*/) {
    const Vector<R> in = -direction(edges[0]);
    const Vector<R> out = direction(edges[1]);
    const Vector<R> turn = cross(in, out);
    const Vector<R> axis = direction(turn);
    // As in the hinge, the force fades out when a segment collapses: here, below a third of the length that bends.
    const R weight =
        rest.weight * min(R(3.0F) * rest.inverse_length * min(length(edges[0]), length(edges[1])), R(1.0F));
    const R before = weight * safe_inverse(length(edges[0]));
    const R after = weight * safe_inverse(length(edges[1]));
    // The gradient stiffens the plane of the bend. The curvature stiffens the rest of the cross-section.
    const Vector<R> along = direction(in + out);
    return {rest.weight * angle_of(length(turn), dot(in, out)),
            {before * cross(axis, in), after * cross(axis, out)},
            {before, after},
            identity_times(R(1.0F)) - outer(along) - outer(cross(axis, along)),
            R(1.0F),
            R(0.0F)};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
