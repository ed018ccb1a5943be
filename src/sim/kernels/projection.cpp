#include "sim/kernels/projection.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/kernels/projection.cpp"
#include <hwy/foreach_target.h>

#include "sim/elements/slice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// Macklin et al. 2016, equation 26, times k h² so that no compliance is infinite:
// Δλ = -(k h² C + c h grad C · Δx + λ) / ((k h² + c h) Σ w |grad C|² + 1)
HWY_INLINE Real compliant_residual(const auto& slice, const auto& c, CompliantPass pass,
                                   const glm::vec4* displacement) {
  Real residual = pass.stiffness * c.value;
  if (pass.damping > 0) residual = residual + pass.damping * inner(c.gradient, slice.edges(displacement));
  return pass.multipliers != nullptr ? residual + hn::Load(Tag{}, pass.multipliers + slice.number) : residual;
}

HWY_INLINE void add_multiplier(const auto& slice, CompliantPass pass, Real change) {
  if (pass.multipliers != nullptr)
    hn::Store((change + hn::Load(Tag{}, pass.multipliers + slice.number)).raw, Tag{}, pass.multipliers + slice.number);
}

void compliant(const ElementRun& run, const glm::vec4* position, CompliantPass pass, glm::vec4* displacement) {
  for_each_slice(run, [=](const auto& slice) WOBBLE_KERNEL {
    const auto inverse_mass = slice.fourths(position);
    const auto c = slice.evaluate(slice.edges(position, displacement));
    const Real response = (pass.stiffness + pass.damping) * slice.mobility(c.gradient, inverse_mass) + 1.0F;
    const Real change = select(slice.live(), -compliant_residual(slice, c, pass, displacement) / response, 0.0F);
    add_multiplier(slice, pass, change);
    slice.spread(displacement, change, c.gradient, inverse_mass);
  });
}

// Along a thread those equations are tridiagonal, since neighbours share one particle: Thomas's algorithm solves them.
void threads(const ElementRun& run, const glm::vec4* position, CompliantPass pass, Aligned<float>& scratch,
             glm::vec4* displacement) {
  struct Link {
    Vec normal;
    Real pivot;     // its inverse
    Real coupling;  // to the link before
    Real value;
    Real leverage;  // How far a unit of `value` moves the ends, in half links.
    std::array<Real, 2> inverse_mass;
  };
  scratch.resize(std::max(scratch.size(), run.batches.size() * sizeof(Link) / sizeof(float)));
  auto* links = reinterpret_cast<Link*>(scratch.data());
  const float gain = pass.stiffness + pass.damping;
  for (std::size_t lane = 0; lane < batch_width; lane += lane_count) {
    const auto slice_at = [&](std::size_t link) WOBBLE_KERNEL {
      return slice_of<ElementKind::spring>(run, run.batches.begin + link, lane);
    };
    Link last{zero_vector(), 0.0F, 0.0F, 0.0F};
    for (std::size_t link = 0; link < run.batches.size(); ++link) {
      const auto slice = slice_at(link);
      const auto inverse_mass = slice.fourths(position);
      const auto c = slice.evaluate(slice.edges(position, displacement));
      const Real residual = compliant_residual(slice, c, pass, displacement);
      const Real mobility = inverse_mass[0] + inverse_mass[1];
      const Vec normal = select(slice.live(), c.gradient[0], zero_vector());
      const Real coupling = -gain * inverse_mass[0] * dot(normal, last.normal);
      // A straight, stiff thread between two pins is singular in floats, so the diagonal gets a hair more.
      const Real pivot = 1.0F / (1.000004F * gain * mobility + 1.0F - coupling * coupling * last.pivot);
      const Real value = select(slice.live(), -residual - coupling * last.value, 0.0F) * pivot;
      const Real leverage = 2.0F * mobility * safe_inverse(max(c.value, 0.0F) + slice.rest(0));
      links[link] = last = {normal, pivot, coupling, value, leverage, inverse_mass};
    }
    Real after = 0.0F;  // The next link's coupling times its solution.
    Real load = 1.0F;
    for (std::size_t link = run.batches.size(); link-- > 0;) {
      Link& own = links[link];
      own.value = own.value - own.pivot * after;
      after = own.coupling * own.value;
      load = max(load, abs(own.value) * own.leverage);
    }
    // Directions are not solved for. A tension that would move a particle by more than a quarter of a link would make
    // the thread zigzag, so the whole solution is scaled to stay below that.
    const Real share = 1.0F / load;
    for (std::size_t link = 0; link < run.batches.size(); ++link) {
      const auto slice = slice_at(link);
      Link& own = links[link];
      own.value = share * own.value;
      add_multiplier(slice, pass, own.value);
      slice.spread(displacement, own.value, {own.normal}, own.inverse_mass);
    }
    // What is then left is taken link by link, which is stable under any load.
    const Mask overloaded = load > 1.0F;
    for (std::size_t parity = 0; parity < 2 && any(overloaded); ++parity) {
      for (std::size_t link = parity; link < run.batches.size(); link += 2) {
        const auto slice = slice_at(link);
        const Link& own = links[link];
        const auto c = slice.evaluate(slice.edges(position, displacement));
        const Real residual =
            compliant_residual(slice, c, pass, displacement) + (pass.multipliers == nullptr ? own.value : 0.0F);
        const Real response = gain * (own.inverse_mass[0] + own.inverse_mass[1]) + 1.0F;
        const Real change = select(slice.live() & overloaded, -residual / response, 0.0F);
        add_multiplier(slice, pass, change);
        slice.spread(displacement, change, c.gradient, own.inverse_mass);
      }
    }
  }
}

// The share of C that one iteration removes.
HWY_INLINE Real share_removed(const Material& material, StrengthPass pass, Real mobility) {
  const float root = 1 / static_cast<float>(pass.iterations);
  if (material.strength) {
    return pass.rule == LinkRule::without_root ? *material.strength : 1 - std::pow(1 - *material.strength, root);
  }
  // An implicit step removes q/(1 + q) of C, with q = k h² Σ w |grad C|². This spreads that over the iterations.
  return -expm1(-root * log1p(material.stiffness * pass.h * pass.h * mobility));
}

void by_strength(const ElementRun& run, const glm::vec4* position, StrengthPass pass, glm::vec4* displacement) {
  const Material material = run.material;
  const float fixed_share = material.strength ? hn::GetLane(share_removed(material, pass, 0.0F).raw) : 0;
  for_each_slice(run, [=]<class S>(const S& slice) WOBBLE_KERNEL {
    const auto inverse_mass = slice.fourths(position);
    auto shared_mass = inverse_mass;
    if (pass.gathered != nullptr) {
      // Each element moves only its share of a particle, so their sum cannot overshoot (Tonge et al. 2012).
      const auto counts = slice.fourths(pass.gathered);
      WOBBLE_UNROLL for (std::size_t k = 0; k < S::corners; ++k) shared_mass[k] = shared_mass[k] * counts[k];
    }
    const auto move = [&](Real error, const typename S::EdgeVectors& along, Real mobility) WOBBLE_KERNEL {
      const Real share = material.strength ? Real(fixed_share) : share_removed(material, pass, mobility);
      const Real change = select(slice.live() & (mobility > tiny), -share * error / mobility, 0.0F);
      slice.spread(pass.gathered != nullptr ? pass.gathered : displacement, change, along, inverse_mass);
    };
    const auto edges = slice.edges(position, displacement);
    if constexpr (S::kind == ElementKind::spring) {
      if (pass.rule == LinkRule::without_root) {
        // Jakobsen 2001: one Newton step for the square root, started at the rest length.
        const Real rest = slice.rest(0) * slice.rest(0);
        return move(1.0F - 2.0F * rest * safe_inverse(dot(edges[0], edges[0]) + rest), edges,
                    shared_mass[0] + shared_mass[1]);
      }
    }
    const auto c = slice.evaluate(edges);
    move(c.value, c.gradient, slice.mobility(c.gradient, shared_mass));
  });
}

void strain_limit(const ElementRun& run, const glm::vec4* position, float limit, float h, glm::vec4* displacement,
                  glm::vec4* velocity) {
  for_each_slice_of<ElementKind::spring>(run, [=](const auto& slice) WOBBLE_KERNEL {
    const auto c = slice.evaluate(slice.edges(position, displacement));
    const Real excess = c.value - limit * slice.rest(0);
    const Mask over = slice.live() & (excess > 0.0F);
    if (!any(over)) return;
    const auto inverse_mass = slice.fourths(position);
    const Real change = select(over, -excess * safe_inverse(inverse_mass[0] + inverse_mass[1]), 0.0F);
    slice.spread(displacement, change, c.gradient, inverse_mass);
    slice.spread(velocity, change / h, c.gradient, inverse_mass);
  });
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(compliant);
HWY_EXPORT(threads);
HWY_EXPORT(by_strength);
HWY_EXPORT(strain_limit);

void project_compliant(const ElementRun& run, const Field& position, CompliantPass pass, Field& displacement) {
  HWY_DYNAMIC_DISPATCH(compliant)(run, position.data(), pass, displacement.data());
}

void project_threads(const ElementRun& bundle, const Field& position, CompliantPass pass, Aligned<float>& scratch,
                     Field& displacement) {
  HWY_DYNAMIC_DISPATCH(threads)(bundle, position.data(), pass, scratch, displacement.data());
}

void project_by_strength(const ElementRun& run, const Field& position, StrengthPass pass, Field& displacement) {
  HWY_DYNAMIC_DISPATCH(by_strength)(run, position.data(), pass, displacement.data());
}

void project_strain_limit(const ElementRun& run, const Field& position, float limit, float h, Field& displacement,
                          Field& velocity) {
  HWY_DYNAMIC_DISPATCH(strain_limit)(run, position.data(), limit, h, displacement.data(), velocity.data());
}

}  // namespace wobble
#endif
