// The spin of grains in the contacts between spheres, and with colliders.
#if defined(WOBBLE_GRAIN_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_GRAIN_LANES_INL_H
#undef WOBBLE_GRAIN_LANES_INL_H
#else
#define WOBBLE_GRAIN_LANES_INL_H
#endif

#include "sim/collision/solver/contact_kernels.h"
#include "sim/collision/solver/contact_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

template <class Batch>
inline constexpr bool turns_grains = !std::is_same_v<Batch, SurfaceBatch>;

// The grains of some contacts.
template <class Batch>
class GrainSides {
 public:
  HWY_INLINE GrainSides(const Batch& batch, std::size_t lane, const GrainFields& grains)
      : batch_(batch), lane_(lane), turns_(grains.turn.data()) {
    WOBBLE_UNROLL for (std::size_t k = 0; k < sides; ++k) {
      const Packed traits = transpose(fetch(grains.traits.data(), k));
      gain_[k] = traits.a;
      if constexpr (sides == 2)
        gain_[k] = gain_[k] * (k == 0 ? read(batch.share, lane) : 1.0F - read(batch.share, lane));
      rolling_friction_[k] = traits.b;
    }
  }

  // What their spin adds to the relative motion.
  HWY_INLINE Vec slip(const Vec& normal) const {
    Vec sum = zero_vector();
    WOBBLE_UNROLL for (std::size_t k = 0; k < sides; ++k) {
      const Packed turn = transpose(fetch(turns_, k));
      const Vec free{turn.a, turn.b, turn.c};
      sum = sum + max(1.0F - max(turn.d, 0.0F) * safe_inverse(length(free)), 0.0F) * free;
    }
    return cross(normal, sum);
  }

  // Of a change of the slip, the part that the centres make.
  HWY_INLINE Real sliding_part() const { return 1.0F / (1.0F + (sides == 2 ? gain_[0] + gain_[sides - 1] : gain_[0])); }

  HWY_INLINE void turn(const Vec& moved, const Vec& normal) const {
    WOBBLE_UNROLL for (std::size_t k = 0; k < sides; ++k) {
      const Packed sum = fetch(turns_, k) +
                         pack(gain_[k] * cross(moved, normal), gain_[k] * rolling_friction_[k] * dot(moved, normal));
      if constexpr (sides == 2) {
        scatter(sum, turns_, &batch_.points[k][lane_]);
      } else {
        store(sum, turns_ + batch_.first + lane_);
      }
    }
  }

 private:
  static constexpr std::size_t sides = std::is_same_v<Batch, SphereBatch> ? 2 : 1;

  HWY_INLINE Packed fetch(const glm::vec4* field, [[maybe_unused]] std::size_t side) const {
    if constexpr (sides == 2) {
      return gather(field, &batch_.points[side][lane_]);
    } else {
      return load(field + batch_.first + lane_);
    }
  }

  const Batch& batch_;
  std::size_t lane_;
  glm::vec4* turns_;
  std::array<Real, sides> gain_, rolling_friction_;
};

// Stands in where nothing spins.
struct NoGrains {
  static HWY_INLINE Vec slip(const Vec& /*normal*/) { return zero_vector(); }
  static HWY_INLINE Real sliding_part() { return 1.0F; }
  static HWY_INLINE void turn(const Vec& /*moved*/, const Vec& /*normal*/) {}
};

template <bool Spins, class Batch>
HWY_INLINE auto grains_of(const Batch& batch, std::size_t lane, const GrainFields* grains) {
  if constexpr (Spins && turns_grains<Batch>) {
    return GrainSides<Batch>(batch, lane, *grains);
  } else {
    return NoGrains();
  }
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
