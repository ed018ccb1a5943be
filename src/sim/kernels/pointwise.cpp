#include "sim/kernels/pointwise.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/kernels/pointwise.cpp"
#include <hwy/foreach_target.h>

#include "sim/simd/packed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

HWY_INLINE Packed scaled(float factor, const Packed& p) {
  const Real f = factor;
  return {(f * p.a).raw, (f * p.b).raw, (f * p.c).raw, (f * p.d).raw};
}

HWY_INLINE Symmetric<Real> load_block(const BlockField& blocks, std::size_t i) {
  return {load_vector(&blocks.diagonal[i]), load_vector(&blocks.off[i])};
}

HWY_INLINE Real squared_norm(const Symmetric<Real>& m) {
  return dot(m.diagonal, m.diagonal) + 2.0F * dot(m.off, m.off);
}

void sum_fields(Range range, const FieldSum& sum, glm::vec4* result) {
  for (std::size_t i = range.begin; i < range.end; i += lane_count) {
    Packed total = pack(zero_vector());
    for (std::size_t k = 0; k < sum.count; ++k) {
      total = total + scaled(sum.terms[k].weight, load(sum.terms[k].field->data() + i));
    }
    store(total, result + i);
  }
}

void pour(Range range, glm::vec4* from, glm::vec4* to) {
  for (std::size_t i = range.begin; i < range.end; i += lane_count) {
    store(load(to + i) + load(from + i), to + i);
    store(pack(zero_vector()), from + i);
  }
}

void accelerate(Range range, const glm::vec4* position, glm::vec3 gravity, float implicit_step, glm::vec4* force) {
  for (std::size_t i = range.begin; i < range.end; i += lane_count) {
    const Real w = fourth_of(load(position + i));
    const Packed push = load(force + i);
    const Real fraction = select(w > 0.0F, 1.0F / (1.0F + implicit_step * w * fourth_of(push)), 0.0F);
    store(pack(fraction * (broadcast(gravity) + w * vector_of(push))), force + i);
  }
}

void fall(Range range, const glm::vec4* position, const glm::vec4* velocity, glm::vec3 drop, float h,
          glm::vec4* result) {
  for (std::size_t i = range.begin; i < range.end; i += lane_count) {
    const Mask free = fourth_of(load(position + i)) > 0.0F;
    store(scaled(h, load(velocity + i)) + pack(select(free, broadcast(drop), zero_vector())), result + i);
  }
}

void commit(Range range, const glm::vec4* displacement, const glm::vec4* velocity, float decay, Particles& particles) {
  float* position = floats(particles.position.data());
  float* remainder = floats(particles.remainder.data());
  float* kept = floats(particles.velocity.data());
  const Tag tag;
  for (std::size_t i = 4 * range.begin; i < 4 * range.end; i += lane_count) {
    // Kahan's summation: what the addition rounds away is added again next time.
    const Real move = Real(hn::Load(tag, floats(displacement) + i)) + hn::Load(tag, remainder + i);
    const Real before = hn::Load(tag, position + i);
    const Real after = before + move;
    hn::Store(after.raw, tag, position + i);
    hn::Store((move - (after - before)).raw, tag, remainder + i);
    // A dying velocity is cut off before it reaches the subnormal numbers, which are slow.
    const Real v = Real(decay) * hn::Load(tag, floats(velocity) + i);
    hn::Store(select(abs(v) < tiny, 0.0F, v).raw, tag, kept + i);
  }
}

void times_mass(Range range, const float* mass, const glm::vec4* vector, glm::vec4* product) {
  for (std::size_t i = range.begin; i < range.end; i += lane_count) {
    store(pack(load(mass + i) * load_vector(vector + i)), product + i);
  }
}

double inner_product(Range range, const glm::vec4* a, const glm::vec4* b) {
  Real sum = 0.0F;
  for (std::size_t i = 4 * range.begin; i < 4 * range.end; i += lane_count) {
    sum = sum + Real(hn::Load(Tag{}, floats(a) + i)) * hn::Load(Tag{}, floats(b) + i);
  }
  return sum_of_lanes(sum);
}

void invert(Range range, const Particles& particles, BlockField& blocks) {
  for (std::size_t i = range.begin; i < range.end; i += lane_count) {
    const Symmetric<Real> block = load_block(blocks, i) + identity_times(load(&particles.mass[i]));
    const Symmetric<Real> inverse = inverse_where(fourth_of(load(&particles.position[i])) > 0.0F, block);
    store(pack(inverse.diagonal), &blocks.diagonal[i]);
    store(pack(inverse.off), &blocks.off[i]);
  }
}

void times_blocks(Range range, const BlockField& blocks, const glm::vec4* vector, glm::vec4* product) {
  for (std::size_t i = range.begin; i < range.end; i += lane_count) {
    store(pack(load_block(blocks, i) * load_vector(vector + i)), product + i);
  }
}

// The bound of Wolkowicz and Styan, mean + √2 deviation of the eigenvalues, taken on the block's square.
float block_rate(Range range, const Particles& particles, const BlockField& blocks) {
  Real largest = 0.0F;
  for (std::size_t i = range.begin; i < range.end; i += lane_count) {
    const Symmetric<Real> block = load_block(blocks, i);
    const Real size = trace(block);
    const Symmetric<Real> unit = safe_inverse(size) * block;
    const Symmetric<Real> cofactors = adjugate(unit);
    const Symmetric<Real> square =
        cofactors + trace(unit) * unit - identity_times(trace(cofactors));  // Cayley-Hamilton
    const Real mean = trace(square) / 3.0F;
    const Real variance = squared_norm(square - identity_times(mean)) / 3.0F;
    largest = max(largest, fourth_of(load(&particles.position[i])) * size * sqrt(mean + sqrt(2.0F * variance)));
  }
  return max_of_lanes(largest);
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(sum_fields);
HWY_EXPORT(pour);
HWY_EXPORT(accelerate);
HWY_EXPORT(fall);
HWY_EXPORT(commit);
HWY_EXPORT(times_mass);
HWY_EXPORT(inner_product);
HWY_EXPORT(invert);
HWY_EXPORT(times_blocks);
HWY_EXPORT(block_rate);

void evaluate_sum(Range range, const FieldSum& sum, Field& result) {
  HWY_DYNAMIC_DISPATCH(sum_fields)(range, sum, result.data());
}

void pour_into(Range range, Field& from, Field& to) { HWY_DYNAMIC_DISPATCH(pour)(range, from.data(), to.data()); }

void force_to_acceleration(Range range, const Particles& particles, glm::vec3 gravity, float implicit_step,
                           Field& force) {
  HWY_DYNAMIC_DISPATCH(accelerate)(range, particles.position.data(), gravity, implicit_step, force.data());
}

void predict_fall(Range range, const Particles& particles, glm::vec3 gravity, float h, Field& displacement) {
  HWY_DYNAMIC_DISPATCH(fall)(range, particles.position.data(), particles.velocity.data(), h * h * gravity, h,
                             displacement.data());
}

void commit_motion(Range range, const Field& displacement, const Field& velocity, float decay, Particles& particles) {
  HWY_DYNAMIC_DISPATCH(commit)(range, displacement.data(), velocity.data(), decay, particles);
}

void multiply_by_mass(Range range, const Particles& particles, const Field& vector, Field& product) {
  HWY_DYNAMIC_DISPATCH(times_mass)(range, particles.mass.data(), vector.data(), product.data());
}

double dot_product(Range range, const Field& a, const Field& b) {
  return HWY_DYNAMIC_DISPATCH(inner_product)(range, a.data(), b.data());
}

void invert_blocks(Range range, const Particles& particles, BlockField& blocks) {
  HWY_DYNAMIC_DISPATCH(invert)(range, particles, blocks);
}

void multiply_by_blocks(Range range, const BlockField& blocks, const Field& vector, Field& product) {
  HWY_DYNAMIC_DISPATCH(times_blocks)(range, blocks, vector.data(), product.data());
}

float largest_block_rate(Range range, const Particles& particles, const BlockField& blocks) {
  return HWY_DYNAMIC_DISPATCH(block_rate)(range, particles, blocks);
}

}  // namespace wobble
#endif
