// A spring (spring-inl.h) whose rest length is L (1 + gain amplitude sin(phase - lag)).
//
// That sine is sin(phase) cos(lag) - cos(phase) sin(lag), so each muscle keeps two numbers and all share the other two.
#if defined(WOBBLE_MUSCLE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_MUSCLE_INL_H
#undef WOBBLE_MUSCLE_INL_H
#else
#define WOBBLE_MUSCLE_INL_H
#endif

#include "sim/elements/constraint-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

struct Muscle {
  static constexpr ElementKind kind = ElementKind::muscle;
  static constexpr std::size_t corners = 2;
  static constexpr bool bends = false;

  template <class R>
  struct Rest {
    R length;      // m
    R in_phase;    // gain cos(lag)
    R quadrature;  // gain sin(lag)
  };

  template <class R>
  static HWY_INLINE Constraint<R, corners> evaluate(const Edges<R, corners>& edges, const Rest<R>& rest,
                                                    const auto& drive) {
    const R signal = rest.in_phase * R(drive.sine) - rest.quadrature * R(drive.cosine);
    const LengthConstraint<R> c = length_constraint(edges[0], rest.length * (R(1.0F) + signal));
    return {c.value, {c.gradient}, {R(1.0F)}, c.curvature, c.load, c.load_slope};
  }
};

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
