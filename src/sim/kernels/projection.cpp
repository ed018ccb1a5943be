#include "sim/kernels/projection.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/kernels/projection.cpp"
#include <hwy/foreach_target.h>

#include "sim/batching/slice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// The fraction of C that one iteration removes.
HWY_INLINE Real fraction_removed(const Material& material, StrengthPass pass, Real inverse_effective_mass) {
  const float root = 1 / static_cast<float>(pass.iterations);
  if (material.strength) {
    return pass.rule == LinkRule::without_root ? *material.strength : 1 - std::pow(1 - *material.strength, root);
  }
  // An implicit step removes q/(1 + q) of C, with q = k h² Σ w |grad C|². This spreads that over the iterations.
  return -expm1(-root * log1p(material.stiffness * pass.h * pass.h * inverse_effective_mass));
}

void by_strength(const ElementRun& run, const glm::vec4* position, StrengthPass pass, glm::vec4* displacement) {
  const Material material = run.material;
  const float fixed_fraction = material.strength ? hn::GetLane(fraction_removed(material, pass, 0.0F).raw) : 0;
  for_each_slice(run, [=]<class S>(const S& slice) WOBBLE_KERNEL {
    const auto inverse_mass = slice.fourths(position);
    auto shared_mass = inverse_mass;
    if (pass.gathered != nullptr) {
      // Each element moves only its share of a particle, so their sum cannot overshoot (mass splitting).
      const auto counts = slice.fourths(pass.gathered);
      WOBBLE_UNROLL for (std::size_t k = 0; k < S::corners; ++k) shared_mass[k] = shared_mass[k] * counts[k];
    }
    const auto move = [&](Real error, const typename S::EdgeVectors& along, Real inverse_effective_mass) WOBBLE_KERNEL {
      const Real fraction =
          material.strength ? Real(fixed_fraction) : fraction_removed(material, pass, inverse_effective_mass);
      const Real change =
          select(slice.live() & (inverse_effective_mass > tiny), -fraction * error / inverse_effective_mass, 0.0F);
      slice.spread(pass.gathered != nullptr ? pass.gathered : displacement, change, along, inverse_mass);
      if (pass.applied == nullptr) return;
      // A spring's gradient has unit length, which its edge has not.
      const Real multiplier = S::kind == ElementKind::spring ? change * length(along[0]) : change;
      store(load(pass.applied + slice.number) + multiplier, pass.applied + slice.number);
    };
    const auto edges = slice.edges(position, displacement);
    if constexpr (S::kind == ElementKind::spring) {
      if (pass.rule == LinkRule::without_root) {
        // Jakobsen 2001: one Newton step for the square root, started at the rest length.
        const Real rest = slice.rest().length * slice.rest().length;
        return move(1.0F - 2.0F * rest * safe_inverse(dot(edges[0], edges[0]) + rest), edges,
                    shared_mass[0] + shared_mass[1]);
      }
    }
    const auto c = slice.evaluate(edges);
    move(c.value, c.gradient, slice.inverse_effective_mass(c.gradient, shared_mass));
  });
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(by_strength);

void project_by_strength(const ElementRun& run, const Field& position, StrengthPass pass, Field& displacement) {
  HWY_DYNAMIC_DISPATCH(by_strength)(run, position.data(), pass, displacement.data());
}

}  // namespace wobble
#endif
