// The second term of the neo-Hookean energy (tetrahedron_shape-inl.h): C = √volume (J - 1), with k = λ. The curvature
// term is left out (Gauss-Newton).
#if defined(WOBBLE_TETRAHEDRON_VOLUME_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_TETRAHEDRON_VOLUME_INL_H
#undef WOBBLE_TETRAHEDRON_VOLUME_INL_H
#else
#define WOBBLE_TETRAHEDRON_VOLUME_INL_H
#endif

#include "sim/elements/constraint-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

struct TetrahedronVolume {
  static constexpr ElementKind kind = ElementKind::tetrahedron_volume;
  static constexpr std::size_t corners = 4;
  static constexpr bool bends = false;

  template <class R>
  struct Rest {
    R root_volume;
    R inverse_determinant;  // 1/m³, of the rest edges. Its sign makes the order of the corners irrelevant.
  };

  template <class R>
  static HWY_INLINE Constraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                    const Drive& /*drive*/) {
    const R scale = rest.root_volume * rest.inverse_determinant;
    const Edges<R, corners> gradient{scale * cross(edges[1], edges[2]), scale * cross(edges[2], edges[0]),
                                     scale * cross(edges[0], edges[1])};
    return {
        dot(edges[0], gradient[0]) - rest.root_volume, gradient, {R(0.0F), R(0.0F), R(0.0F)}, identity_times(R(0.0F))};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
