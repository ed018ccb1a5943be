// Stable neo-Hookean material (Smith et al. 2018): Ψ = μ/2 (I - 3) - μ (J - 1) + (λ + μ)/2 (J - 1)², where I = |F|² and
// J = det F. It is regrouped here as μ/2 D + λ/2 (J - 1)², with D = I + (J - 2)² - 4. D is never negative and is zero
// at rest, so both terms are squares of constraints that a resting body meets, and can be solved one after the other.
//
// This is the first: C = √(volume D), with k = μ.
#if defined(WOBBLE_TETRAHEDRON_SHAPE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_TETRAHEDRON_SHAPE_INL_H
#undef WOBBLE_TETRAHEDRON_SHAPE_INL_H
#else
#define WOBBLE_TETRAHEDRON_SHAPE_INL_H
#endif

#include "sim/elements/constraint-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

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
// in Gauss-Newton form, which is exact at rest, plus an isotropic stiffness (`even`) that grows with the strain and
// holds a crushed cell.
template <class R>
struct ShapeConstraint {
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

struct TetrahedronShape {
  static constexpr ElementKind kind = ElementKind::tetrahedron_shape;
  static constexpr std::size_t corners = 4;
  static constexpr bool bends = false;

  template <class R>
  struct Rest {
    R root_volume;
    Matrix<R> slopes;  // 1/m, the three rows of the inverse of the rest edges
  };

  template <class R>
  static HWY_INLINE ShapeConstraint<R> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                const Drive& /*drive*/) {
    const Matrix<R>& slopes = rest.slopes;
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
        rest.root_volume / size * (f * slopes[k] + (growth - R(1.0F)) * (cofactors * slopes[k]));
    const R even = min(R(3.0F) * sqrt(dot(d, d) + R(2.0F) * dot(o, o)), R(2.0F));
    return {rest.root_volume * size, gradient, f, slopes, rest.root_volume * rest.root_volume, even};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
