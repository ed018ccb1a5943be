// Reads and writes a batch of contacts, a vector's worth of lanes at a time.
#if defined(WOBBLE_CONTACT_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_CONTACT_LANES_INL_H
#undef WOBBLE_CONTACT_LANES_INL_H
#else
#define WOBBLE_CONTACT_LANES_INL_H
#endif

#include "sim/collision/solver/contact_set.h"
#include "sim/simd/packed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

HWY_INLINE Real read(const LaneRow& row, std::size_t lane) { return load(&row[lane]); }
HWY_INLINE Vec read(const LaneVectors& vectors, std::size_t lane) {
  return {read(vectors.rows[0], lane), read(vectors.rows[1], lane), read(vectors.rows[2], lane)};
}
HWY_INLINE void write(Real value, LaneRow& row, std::size_t lane) { store(value, &row[lane]); }
HWY_INLINE void write(const Vec& value, LaneVectors& vectors, std::size_t lane) {
  write(value.x, vectors.rows[0], lane);
  write(value.y, vectors.rows[1], lane);
  write(value.z, vectors.rows[2], lane);
}

HWY_INLINE Mask live_lanes(const auto& batch, std::size_t lane) {
  return mask_of(static_cast<std::uint32_t>(batch.live) >> lane);
}

// The first side's entries less the second's, with x, y, z and w in a vector each.
HWY_INLINE Packed difference(const ColliderBatch& batch, std::size_t lane, const glm::vec4* field) {
  return transpose(load(field + batch.first + lane));
}
HWY_INLINE Packed difference(const PairRows& batch, std::size_t lane, const glm::vec4* field) {
  return transpose(gather(field, &batch.points[0][lane]) - gather(field, &batch.points[1][lane]));
}
HWY_INLINE Packed difference(const SurfaceBatch& batch, std::size_t lane, const glm::vec4* field) {
  Packed sum{hn::Zero(Tag{}), hn::Zero(Tag{}), hn::Zero(Tag{}), hn::Zero(Tag{})};
  WOBBLE_UNROLL for (std::size_t k = 0; k < 4; ++k) {
    const Packed point = transpose(gather(field, &batch.points[k][lane]));
    const Native weight = read(batch.weights[k], lane).raw;
    sum = {hn::MulAdd(weight, point.a, sum.a), hn::MulAdd(weight, point.b, sum.b), hn::MulAdd(weight, point.c, sum.c),
           hn::MulAdd(weight, point.d, sum.d)};
  }
  return sum;
}

// The relative motion, if the particles move by `field`.
template <class Batch>
HWY_INLINE Vec motion_of(const Batch& batch, std::size_t lane, const glm::vec4* field) {
  const Packed moves = difference(batch, lane, field);
  if constexpr (requires { batch.carried; }) {
    return Vec{moves.a, moves.b, moves.c} - read(batch.carried, lane);
  } else {
    return {moves.a, moves.b, moves.c};
  }
}

HWY_INLINE void add_at(const Index* points, const Vec& change, glm::vec4* field) {
  add_scattered(pack(change), field, points);
}

// Adds `change` to the relative motion, shared by inverse mass, which conserves momentum. It is zero in dead lanes.
HWY_INLINE void spread(const ColliderBatch& batch, std::size_t lane, const Vec& change, glm::vec4* field) {
  store(load(field + batch.first + lane) + pack(change), field + batch.first + lane);
}
HWY_INLINE void spread(const PairRows& batch, std::size_t lane, const Vec& change, glm::vec4* field) {
  const Real share = read(batch.share, lane);
  add_at(&batch.points[0][lane], share * change, field);
  add_at(&batch.points[1][lane], (share - 1.0F) * change, field);
}
HWY_INLINE void spread(const SurfaceBatch& batch, std::size_t lane, const Vec& change, glm::vec4* field) {
  WOBBLE_UNROLL for (std::size_t k = 0; k < 4; ++k)
      add_at(&batch.points[k][lane], read(batch.shares[k], lane) * change, field);
}

// Calls kernel(batch, the first lane of a slice).
template <class Batch, class Kernel>
HWY_INLINE void for_each_slice_in(Aligned<Batch>& batches, const Kernel& kernel) {
  for (Batch& batch : batches) {
    for (std::size_t lane = 0; lane < batch_width; lane += lane_count) {
      if ((batch.live >> lane & ((1U << lane_count) - 1)) != 0) kernel(batch, lane);
    }
  }
}

template <class Kernel>
HWY_INLINE void for_each_slice_in(ContactGroup& group, const Kernel& kernel) {
  for_each_slice_in(group.spheres, kernel);
  for_each_slice_in(group.surfaces, kernel);
  for_each_slice_in(group.colliders, kernel);
}

// The forces, after they have gone on by the momentum times their last change.
HWY_INLINE Vec carried_on(const LaneVectors& forces, LaneVectors& previous, std::size_t lane,
                          std::optional<float> momentum) {
  const Vec last = read(forces, lane);
  if (!momentum) return last;
  const Vec next = *momentum > 0 ? last + *momentum * (last - read(previous, lane)) : last;
  write(last, previous, lane);
  return next;
}

// How much of an overlap this substep undoes.
HWY_INLINE Real correction_of(Real overlap, float deceleration, float h) {
  return min(overlap, h * sqrt(2 * deceleration * overlap));
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
