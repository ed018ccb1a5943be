#include "sim/collision/solver/rigid_kernels.h"
#include "sim/model/tolerance.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/collision/solver/manifold_kernels.cpp"
#include <hwy/foreach_target.h>

#include "sim/collision/solver/contact_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// The two sides of some manifolds, while their points are solved.
class Sides {
 public:
  Sides() = default;
  HWY_INLINE Sides(const ManifoldBatch& batch, std::size_t lane, const glm::vec4* field) {
    read_from(batch, lane, field);
  }

  HWY_INLINE void read_from(const ManifoldBatch& batch, std::size_t lane, const glm::vec4* field) {
    batch_ = &batch;
    lane_ = lane;
    pushed_ = zero_vector();
    const auto row = [&](std::size_t k) WOBBLE_KERNEL { return vector_of(gather(field, &batch.points[k][lane])); };
    WOBBLE_UNROLL for (std::size_t side = 0; side < 2; ++side) {
      compliance_[side] = read(batch.compliance[side], lane);
      turning_[side] = {read(batch.turning_diagonal[side], lane), read(batch.turning_off[side], lane)};
      turned_[side] = zero_vector();
    }
    const Mask free = compliance_[1] > 0.0F;
    shift_ = row(0) - select(free, row(2), read(batch.carried_shift, lane));
    turn_ = {row(1), select(free, row(3), read(batch.carried_turn, lane))};
  }

  HWY_INLINE Vec motion(const Vec& first_arm, const Vec& second_arm) const {
    return shift_ + (compliance_[0] + compliance_[1]) * pushed_ + cross(turn_[0] + turned_[0], first_arm) -
           cross(turn_[1] + turned_[1], second_arm);
  }
  HWY_INLINE Vec motion(const ManifoldPoints& corner) const {
    return motion(read(corner.arms[0], lane_), read(corner.arms[1], lane_));
  }
  HWY_INLINE Vec rolling() const { return turn_[0] + turned_[0] - turn_[1] - turned_[1]; }

  HWY_INLINE void twist(const Vec& on_first, const Vec& on_second) {
    turned_[0] = turned_[0] + turning_[0] * on_first;
    turned_[1] = turned_[1] - turning_[1] * on_second;
  }
  HWY_INLINE void push(const Vec& force, const Vec& first_arm, const Vec& second_arm) {
    pushed_ = pushed_ + force;
    twist(cross(first_arm, force), cross(second_arm, force));
  }

  HWY_INLINE void write_to(glm::vec4* field) const {
    add_at(&batch_->points[0][lane_], compliance_[0] * pushed_, field);
    add_at(&batch_->points[1][lane_], turned_[0], field);
    add_at(&batch_->points[2][lane_], -compliance_[1] * pushed_, field);
    add_at(&batch_->points[3][lane_], turned_[1], field);
  }

 private:
  const ManifoldBatch* batch_;
  std::size_t lane_;
  std::array<Real, 2> compliance_;
  std::array<Symmetric<Real>, 2> turning_;
  Vec shift_;
  std::array<Vec, 2> turn_, turned_;
  Vec pushed_;
};

HWY_INLINE std::span<ManifoldPoints> corners_of(ManifoldBatch& batch) {
  return std::span(batch.corners).first(batch.corner_count);
}

// Returns the force that the stage starts from.
HWY_INLINE Vec begin_force(Forces<LaneVectors>& force, std::size_t lane, ContactStage stage, float fraction) {
  const Vec start = (stage == ContactStage::correction ? 0 : fraction) * read(force.whole, lane);
  write(start, stage == ContactStage::whole || stage == ContactStage::fade ? force.whole : force.spare, lane);
  return start;
}

void begin_manifolds(Aligned<ManifoldBatch>& batches, ContactStage stage, float fraction, glm::vec4* field) {
  for_each_slice_in(batches, [&](ManifoldBatch& batch, std::size_t lane) WOBBLE_KERNEL {
    Sides sides(batch, lane, field);
    for (ManifoldPoints& corner : corners_of(batch)) {
      if (stage == ContactStage::correction) {
        const Real correction = read(corner.correction, lane);
        const Real reached = dot(sides.motion(corner), read(corner.normal, lane));
        write(select(correction > 0.0F, correction, min(read(corner.goal, lane), reached)), corner.goal, lane);
      }
      sides.push(begin_force(corner.force, lane, stage, fraction), read(corner.arms[0], lane),
                 read(corner.arms[1], lane));
    }
    if (batch.rolls) {
      const Vec torque = begin_force(batch.rolling, lane, stage, fraction);
      sides.twist(torque, torque);
    }
    if (stage != ContactStage::correction && stage != ContactStage::fade) sides.write_to(field);
  });
}

HWY_INLINE Vec with_momentum(Forces<LaneVectors>& force, std::size_t lane, const RelaxPass& pass) {
  return carried_on(pass.on_spare ? force.spare : force.whole, force.previous, lane, pass.momentum);
}

// The estimate of the root is within 0.04%. Narrow vectors have a coarser one, which a Newton step mends.
HWY_INLINE Vec within_length(const Vec& vector, Real most) {
  const Real squared = max(dot(vector, vector), 1e-37F);
  Real inverse = hn::ApproximateReciprocalSqrt(squared.raw);
  if constexpr (lane_count < 8) inverse = inverse * (1.5F - 0.5F * squared * inverse * inverse);
  return min(most * inverse, 1.0F) * vector;
}

// Some manifolds during one pass.
struct RelaxedSlice {
  Sides sides;
  Real load;
  Real largest, sum;  // m², of the changes

  HWY_INLINE void relax(const ManifoldBatch& batch, ManifoldPoints& corner, std::size_t lane, const RelaxPass& pass) {
    const Vec n = read(corner.normal, lane);
    const Vec first_arm = read(corner.arms[0], lane);
    const Vec second_arm = read(corner.arms[1], lane);
    const Vec motion = sides.motion(first_arm, second_arm);
    const Vec force = with_momentum(corner.force, lane, pass);
    const Real opening = dot(motion, n);
    const Real pushed = dot(force, n);
    const Real stiffness = read(corner.normal_stiffness, lane);
    const Real push = max(pushed + stiffness * (read(corner.goal, lane) - opening), 0.0F);
    Vec wanted = push * n;
    if (pass.with_friction) {
      const Vec slip = motion - opening * n;
      Real grip = read(batch.friction, lane);
      if (batch.viscous) grip = grip + read(batch.viscous_friction, lane) * length(slip);
      wanted = wanted + within_length(force - pushed * n - read(corner.tangent_stiffness, lane) * slip, grip * push);
    }
    write(wanted, pass.on_spare ? corner.force.spare : corner.force.whole, lane);
    sides.push(wanted - force, first_arm, second_arm);
    const Vec change = safe_inverse(stiffness) * (wanted - force);
    largest = max(largest, dot(change, change));
    sum = sum + dot(change, change);
    load = load + push;
  }

  HWY_INLINE void resist_rolling(ManifoldBatch& batch, std::size_t lane, const RelaxPass& pass) {
    const Vec torque = with_momentum(batch.rolling, lane, pass);
    const Vec wanted = within_length(torque - read(batch.rolling_stiffness, lane) * sides.rolling(),
                                     read(batch.rolling_length, lane) * load);
    write(wanted, pass.on_spare ? batch.rolling.spare : batch.rolling.whole, lane);
    sides.twist(wanted - torque, wanted - torque);
  }
};

// Each point waits for the last, so a batch's slices take turns, and the processor overlaps them.
ContactResidual relax_manifolds(Aligned<ManifoldBatch>& batches, const RelaxPass& pass) {
  Real worst = 0.0F;
  Real weighted = 0.0F;
  Real sum = 0.0F;
  std::array<RelaxedSlice, batch_width / lane_count> slices;
  for (ManifoldBatch& batch : batches) {
    const std::size_t count = (std::bit_width(batch.live) + lane_count - 1) / lane_count;
    for (std::size_t k = 0; k < count; ++k) {
      slices[k].sides.read_from(batch, k * lane_count, pass.field.data());
      slices[k].load = slices[k].largest = slices[k].sum = 0.0F;
    }
    for (ManifoldPoints& corner : corners_of(batch)) {
      for (std::size_t k = 0; k < count; ++k) slices[k].relax(batch, corner, k * lane_count, pass);
    }
    for (std::size_t k = 0; k < count; ++k) {
      RelaxedSlice& slice = slices[k];
      if (batch.rolls && pass.with_friction) slice.resist_rolling(batch, k * lane_count, pass);
      slice.sides.write_to(pass.field.data());
      worst = max(worst, slice.largest);
      weighted = max(weighted, slice.largest * read(batch.residual_weight, k * lane_count));
      sum = sum + slice.sum;
    }
  }
  return {max_of_lanes(worst), max_of_lanes(weighted), sum_of_lanes(sum)};
}

float goals_of(Aligned<ManifoldBatch>& batches, float deceleration, float h) {
  Real deepest = 0.0F;
  for_each_slice_in(batches, [&](ManifoldBatch& batch, std::size_t lane) WOBBLE_KERNEL {
    const Real size = read(batch.size, lane);
    const Real slop = tolerance::rigid_slop * size;
    for (ManifoldPoints& corner : corners_of(batch)) {
      const Real overlap = -read(corner.gap, lane);
      const Mask deep = (overlap > slop) & (read(corner.normal_stiffness, lane) > 0.0F);
      const Real excess = select(deep, overlap - 0.5F * slop, 0.0F);
      write(min(overlap, 0.0F), corner.goal, lane);
      write(select(excess < tolerance::step_overlap * size, excess, correction_of(excess, deceleration, h)),
            corner.correction, lane);
      deepest = max(deepest, select(deep, overlap / size, 0.0F));
    }
  });
  return max_of_lanes(deepest);
}

float move_gaps(Aligned<ManifoldBatch>& batches, const glm::vec4* displacement) {
  Real deepest = 0.0F;
  for_each_slice_in(batches, [&](ManifoldBatch& batch, std::size_t lane) WOBBLE_KERNEL {
    const Sides sides(batch, lane, displacement);
    Real overlap = 0.0F;
    for (ManifoldPoints& corner : corners_of(batch)) {
      const Real gap = read(corner.gap, lane) + dot(sides.motion(corner), read(corner.normal, lane));
      write(gap, corner.gap, lane);
      overlap = max(overlap, select(read(corner.normal_stiffness, lane) > 0.0F, -gap, 0.0F));
    }
    deepest = max(deepest, overlap * safe_inverse(read(batch.size, lane)));
  });
  return max_of_lanes(deepest);
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(begin_manifolds);
HWY_EXPORT(relax_manifolds);
HWY_EXPORT(goals_of);
HWY_EXPORT(move_gaps);

void begin_stage(Aligned<ManifoldBatch>& batches, const StagePass& pass) {
  HWY_DYNAMIC_DISPATCH(begin_manifolds)(batches, pass.stage, pass.fraction, pass.field.data());
}

ContactResidual relax_contacts(Aligned<ManifoldBatch>& batches, const RelaxPass& pass) {
  return HWY_DYNAMIC_DISPATCH(relax_manifolds)(batches, pass);
}

float set_goals(Aligned<ManifoldBatch>& batches, float deceleration, float h) {
  return HWY_DYNAMIC_DISPATCH(goals_of)(batches, deceleration, h);
}

float advance_gaps(Aligned<ManifoldBatch>& batches, const Field& displacement) {
  return HWY_DYNAMIC_DISPATCH(move_gaps)(batches, displacement.data());
}

}  // namespace wobble
#endif
