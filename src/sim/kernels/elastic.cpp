#include "sim/kernels/elastic.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/kernels/elastic.cpp"
#include <hwy/foreach_target.h>

#include "sim/batching/slice-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

void forces(const ElementRun& run, Pose pose, const glm::vec4* velocity, float velocity_scale, glm::vec4* force) {
  const float stiffness = run.material.stiffness;
  const float damping = run.material.damping * velocity_scale;
  for_each_slice(run, [=]<class S>(const S& slice) WOBBLE_KERNEL {
    const auto c = slice.evaluate(slice.edges(pose.position, pose.offset));
    Real tension = stiffness * c.value;
    if constexpr (S::strains > 1) {
      if (damping > 0)
        return slice.spread(force, select(slice.live(), -1.0F, 0.0F),
                            damped_gradient(c, tension, damping, slice.edges(velocity)));
    } else {
      if (damping > 0) tension = tension + damping * inner(c.gradient, slice.edges(velocity));
    }
    slice.spread(force, select(slice.live(), -tension, 0.0F), c.gradient);
  });
}

void hessian_product(const ElementRun& run, const glm::vec4* position, HessianWeights weights, const glm::vec4* vector,
                     glm::vec4* product) {
  for_each_slice(run, [=](const auto& slice) WOBBLE_KERNEL {
    const auto c = slice.evaluate(slice.edges(position));
    slice.spread(product, select(slice.live(), 1.0F, 0.0F),
                 hessian_times(c, weights.along, weights.across, slice.edges(vector)));
  });
}

void hessian_blocks(const ElementRun& run, Pose pose, HessianWeights weights, glm::vec4* diagonal, glm::vec4* off) {
  for_each_slice(run, [=]<class S>(const S& slice) WOBBLE_KERNEL {
    const auto c = slice.evaluate(slice.edges(pose.position, pose.offset));
    const Real along = select(slice.live(), weights.along, 0.0F);
    const Real across = select(slice.live(), weights.across, 0.0F);
    WOBBLE_UNROLL for (std::size_t k = 0; k < S::corners; ++k) {
      const Symmetric<Real> block = hessian_block(
          c, along, across, [k](const auto& by_edge) WOBBLE_KERNEL { return at_corner<S::directors>(by_edge, k); });
      slice.add(diagonal, k, block.diagonal);
      slice.add(off, k, block.off);
    }
  });
}

void strain(const ElementRun& run, const glm::vec4* position, StrainSum& sum) {
  Real largest = sum.largest;
  Real compression = sum.largest_compression;
  for_each_slice_of<Spring>(run, [&](const auto& slice) WOBBLE_KERNEL {
    const Mask counts = slice.live() & (slice.rest().length > 0.0F);
    const Real signed_value = select(counts, slice.evaluate(slice.edges(position)).value / slice.rest().length, 0.0F);
    const Real value = max(signed_value, 0.0F);
    compression = max(compression, -signed_value);
    largest = max(largest, value);
    sum.total += sum_of_lanes(value);
    sum.count += hn::CountTrue(Tag{}, counts.raw);
  });
  sum.largest = max_of_lanes(largest);
  sum.largest_compression = max_of_lanes(compression);
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(forces);
HWY_EXPORT(hessian_product);
HWY_EXPORT(hessian_blocks);
HWY_EXPORT(strain);

void add_forces(const ElementRun& run, Pose pose, const Field& velocity, float velocity_scale, Field& force) {
  HWY_DYNAMIC_DISPATCH(forces)(run, pose, velocity.data(), velocity_scale, force.data());
}

void add_hessian_product(const ElementRun& run, const Field& position, HessianWeights weights, const Field& vector,
                         Field& product) {
  HWY_DYNAMIC_DISPATCH(hessian_product)(run, position.data(), weights, vector.data(), product.data());
}

void add_hessian_blocks(const ElementRun& run, Pose pose, HessianWeights weights, BlockField& blocks) {
  HWY_DYNAMIC_DISPATCH(hessian_blocks)(run, pose, weights, blocks.diagonal.data(), blocks.off.data());
}

void add_strain(const ElementRun& run, const Field& position, StrainSum& sum) {
  HWY_DYNAMIC_DISPATCH(strain)(run, position.data(), sum);
}

}  // namespace wobble
#endif
