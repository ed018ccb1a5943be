// Stable neo-Hookean material (Smith et al. 2018): Ψ = μ/2 (I - 3) - μ (J - 1) + (λ + μ)/2 (J - 1)², where I = |F|² and
// J = det F. It is regrouped here as μ/2 D + λ/2 (J - 1)², with D = I + (J - 2)² - 4. D is never negative and is zero
// at rest, so both terms are squares of conditions that a resting body meets, and they can be solved one after the
// other.
#if defined(WOBBLE_TETRAHEDRON_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_TETRAHEDRON_INL_H
#undef WOBBLE_TETRAHEDRON_INL_H
#else
#define WOBBLE_TETRAHEDRON_INL_H
#endif

#include "sim/elements/condition-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// The columns of a matrix.
template <class R>
using Matrix = std::array<Vector<R>, 3>;

template <class R>
HWY_INLINE Vector<R> operator*(const Matrix<R>& m, const Vector<R>& v) {
  return v.x * m[0] + v.y * m[1] + v.z * m[2];
}

// The change of F for a change of the edges, whose shape functions have the gradients `slopes`.
template <class R>
HWY_INLINE Matrix<R> deformation(const Matrix<R>& edges, const Matrix<R>& slopes) {
  return {edges * Vector<R>{slopes[0].x, slopes[1].x, slopes[2].x},
          edges * Vector<R>{slopes[0].y, slopes[1].y, slopes[2].y},
          edges * Vector<R>{slopes[0].z, slopes[1].z, slopes[2].z}};
}

// aᵀ b + bᵀ a
template <class R>
HWY_INLINE Symmetric<R> symmetric_product(const Matrix<R>& a, const Matrix<R>& b) {
  return {R(2.0F) * Vector<R>{dot(a[0], b[0]), dot(a[1], b[1]), dot(a[2], b[2])},
          {dot(a[1], b[2]) + dot(a[2], b[1]), dot(a[2], b[0]) + dot(a[0], b[2]), dot(a[0], b[1]) + dot(a[1], b[0])}};
}

// √D has a corner at rest, so its own Hessian is of no use. The energy's is taken as that of the squared Green strain
// in Gauss-Newton form, which is exact at rest, with an even stiffness that grows with the strain and holds a crushed
// cell.
template <class R>
struct Condition<R, ElementKind::tetrahedron_shape> {
  R value;
  Matrix<R> gradient;
  Matrix<R> f;
  Matrix<R> slopes;
  R volume;
  R even;

  HWY_INLINE Matrix<R> curved(const Matrix<R>& move) const {
    const Matrix<R> change = deformation(move, slopes);
    const Symmetric<R> strain = symmetric_product(f, change);
    const R along = inner(gradient, move);
    Matrix<R> result;
    WOBBLE_UNROLL for (std::size_t k = 0; k < 3; ++k) result[k] =
        volume * (f * (strain * slopes[k]) + even * (change * slopes[k])) - along * gradient[k];
    return result;
  }

  HWY_INLINE Symmetric<R> curvature_at(std::size_t corner) const {
    const Vector<R> slope = at_corner(slopes, corner);
    return volume * (dot(slope, slope) * (outer(f[0]) + outer(f[1]) + outer(f[2]) + identity_times(even)) +
                     outer(f * slope)) -
           outer(at_corner(gradient, corner));
  }
};

// C = √(volume D), with k = μ. Rest: √volume, the three rows of the inverse of the rest edges.
template <>
struct Formula<ElementKind::tetrahedron_shape> {
  static constexpr ElementKind kind = ElementKind::tetrahedron_shape;

  template <class R>
  static HWY_INLINE Condition<R, kind> evaluate(const Edges<R, kind>& edges, const Rest<R, kind>& rest,
                                                const Drive& /*drive*/) {
    const Matrix<R> slopes{{{rest[1], rest[2], rest[3]}, {rest[4], rest[5], rest[6]}, {rest[7], rest[8], rest[9]}}};
    const Matrix<R> f = deformation(edges, slopes);
    const Matrix<R> cofactors{cross(f[1], f[2]), cross(f[2], f[0]), cross(f[0], f[1])};
    const R growth = dot(f[0], cofactors[0]) - R(1.0F);
    // In the invariants of the Green strain every term of D is small near rest, so none cancels in rounding.
    const auto [d, o] = R(0.25F) * symmetric_product(f, f) - identity_times(R(0.5F));
    const R second = d.x * d.y + d.y * d.z + d.z * d.x - dot(o, o);
    const R third = d.x * d.y * d.z + R(2.0F) * o.x * o.y * o.z - d.x * o.x * o.x - d.y * o.y * o.y - d.z * o.z * o.z;
    const R size = sqrt(max(R(2.0F) * growth * growth - R(4.0F) * second - R(8.0F) * third, R(0.0F)) + R(1e-10F));
    Matrix<R> gradient;
    WOBBLE_UNROLL for (std::size_t k = 0; k < 3; ++k) gradient[k] =
        rest[0] / size * (f * slopes[k] + (growth - R(1.0F)) * (cofactors * slopes[k]));
    return {rest[0] * size, gradient,          f,
            slopes,         rest[0] * rest[0], min(R(3.0F) * sqrt(dot(d, d) + R(2.0F) * dot(o, o)), R(2.0F))};
  }
};

// C = √volume (J - 1), with k = λ. Rest: √volume, 1 / the determinant of the rest edges, whose sign makes the order of
// the corners irrelevant. The curvature term is left out (Gauss-Newton).
template <>
struct Formula<ElementKind::tetrahedron_volume> {
  static constexpr ElementKind kind = ElementKind::tetrahedron_volume;

  template <class R>
  static HWY_INLINE Condition<R, kind> evaluate(const Edges<R, kind>& edges, const Rest<R, kind>& rest,
                                                const Drive& /*drive*/) {
    const R scale = rest[0] * rest[1];
    const Edges<R, kind> gradient{scale * cross(edges[1], edges[2]), scale * cross(edges[2], edges[0]),
                                  scale * cross(edges[0], edges[1])};
    return {dot(edges[0], gradient[0]) - rest[0], gradient, {R(0.0F), R(0.0F), R(0.0F)}, identity_times(R(0.0F))};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
