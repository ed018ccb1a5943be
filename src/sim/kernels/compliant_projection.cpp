// One pass of XPBD over a run of elements.
//
// An element's work is one long chain of dependent steps, too long for the processor to overlap with the next one's. So
// several slices of one colour go through each short stage together, which takes half the time.
#include "sim/kernels/projection.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/kernels/compliant_projection.cpp"
#include <hwy/foreach_target.h>

#include "sim/kernels/compliance-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

template <class Traits>
struct CompliantStages {
  using S = Slice<Traits>;
  using EdgeVectors = typename S::EdgeVectors;

  struct Work {
    EdgeVectors edges, moves, gradient;
    typename S::PerCorner inverse_mass;
    Real value, force, inverse_effective_mass, squared_scale, change, kept;
    std::size_t batch, lane;
  };

  const ElementRun& run;
  const glm::vec4* position;
  glm::vec4* displacement;
  CompliantPass pass;

  template <class Stage>
  HWY_INLINE void for_each(std::span<Work> all, const Stage& stage) const {
    for (Work& work : all) stage(slice_of<Traits>(run, work.batch, work.lane), work);
  }

  HWY_INLINE void read(const S& slice, Work& work) const {
    const auto [origin, shift] = slice.read(position, displacement, 0);
    work.inverse_mass[0] = fourth_of(origin);
    WOBBLE_UNROLL for (std::size_t k = 1; k < S::corners; ++k) {
      const auto [place, offset] = slice.read(position, displacement, k);
      const bool is_place = k + S::directors < S::corners;
      const Packed move = is_place ? offset - shift : offset;
      work.inverse_mass[k] = fourth_of(place);
      work.edges[k - 1] = vector_of((is_place ? place - origin : place) + move);
      if (pass.damping != 0) work.moves[k - 1] = vector_of(move);
    }
  }

  HWY_INLINE void evaluate(const S& slice, Work& work) const {
    const auto c = projected(slice, work.edges, pass, [&]() WOBBLE_KERNEL { return work.moves; });
    work.value = c.value;
    WOBBLE_UNROLL for (std::size_t k = 0; k < S::corners - 1; ++k) work.gradient[k] = c.gradient[k];
  }

  HWY_INLINE void weigh(const S& slice, Work& work) const {
    work.inverse_effective_mass = S::inverse_effective_mass(work.gradient, work.inverse_mass);
    work.force = compliant_force(slice, work, pass, [&]() WOBBLE_KERNEL { return work.moves; });
    if (pass.carried != nullptr) work.squared_scale = squared_scale(work.gradient, work.edges);
  }

  HWY_INLINE Real response(const Work& work) const {
    return (pass.stiffness + pass.damping) * work.inverse_effective_mass + 1.0F;
  }

  HWY_INLINE void solve(const S& slice, Work& work) const {
    const Real multiplier = multiplier_of(slice, pass);
    work.change = select(slice.live(), -(work.force + multiplier) / response(work), 0.0F);
    work.kept = multiplier + work.change;
  }

  // The push is no longer along the gradient, and is left in `moves`.
  HWY_INLINE void solve_realigning(const S& slice, Work& work) const {
    const auto given = kept_force(slice, pass);
    const Real most = abs(multiplier_of(slice, pass));
    const Real multiplier =
        clamp(inner(given, work.gradient) / max(inner(work.gradient, work.gradient), tiny * tiny), -most, most);
    const Real change = -(work.force + multiplier) / response(work);
    work.kept = multiplier + change;
    // Across a norm's gradient the stiffness is λ / C, which is taken implicitly.
    const Real taken_back =
        !S::is_norm ? Real(1.0F) : work.value * safe_inverse(work.value + abs(work.kept) * work.inverse_effective_mass);
    WOBBLE_UNROLL for (std::size_t k = 0; k < S::corners - 1; ++k) work.moves[k] =
        (change + taken_back * multiplier) * work.gradient[k] - taken_back * given[k];
    work.change = select(slice.live(), 1.0F, 0.0F);
  }

  HWY_INLINE void write(const S& slice, const Work& work) const {
    const EdgeVectors& push = pass.realigns ? work.moves : work.gradient;
    if (pass.carried == nullptr) return slice.spread(displacement, work.change, push, work.inverse_mass);
    WOBBLE_UNROLL for (std::size_t k = 0; k < S::corners; ++k) {
      slice.add(displacement, pass.carried, k, work.change * work.inverse_mass[k] * at_corner<S::directors>(push, k),
                work.kept * work.inverse_mass[k] * at_corner<S::directors>(work.gradient, k));
    }
  }

  HWY_INLINE void project(std::span<Work> all) const {
    for_each(all, [&](const S& slice, Work& work) WOBBLE_KERNEL { read(slice, work); });
    for_each(all, [&](const S& slice, Work& work) WOBBLE_KERNEL { evaluate(slice, work); });
    for_each(all, [&](const S& slice, Work& work) WOBBLE_KERNEL { weigh(slice, work); });
    if (pass.realigns) {
      for_each(all, [&](const S& slice, Work& work) WOBBLE_KERNEL { solve_realigning(slice, work); });
    } else {
      for_each(all, [&](const S& slice, Work& work) WOBBLE_KERNEL { solve(slice, work); });
    }
    for_each(all, [&](const S& slice, Work& work) WOBBLE_KERNEL {
      if (pass.applied != nullptr) store(work.kept, pass.applied + slice.number);
      if (pass.carried != nullptr)
        work.kept = warm_start_of(slice, pass, work.kept, work.value, work.inverse_effective_mass, work.squared_scale);
      if (pass.multipliers != nullptr) store(work.kept, pass.multipliers + slice.number);
      keep_force(slice, work.gradient, work.kept, pass);
    });
    for_each(all, [&](const S& slice, const Work& work) WOBBLE_KERNEL { write(slice, work); });
  }
};

template <class Traits>
HWY_NOINLINE void project_in_stages(const ElementRun& run, const glm::vec4* position, CompliantPass pass,
                                    glm::vec4* displacement) {
  const CompliantStages<Traits> stages{run, position, displacement, pass};
  std::array<typename CompliantStages<Traits>::Work, 16> all;  // Each is set before it is read.
  for (std::size_t batch = run.batches.begin; batch < run.batches.end;) {
    std::size_t count = 0;
    do {
      for (std::size_t lane = 0; lane < batch_width && run.set.batches[batch].live >> lane != 0; lane += lane_count) {
        all[count].batch = batch;
        all[count++].lane = lane;
      }
      ++batch;
    } while (batch < run.batches.end && !run.set.batches[batch].starts_colour &&
             count + batch_width / lane_count <= all.size());
    stages.project(std::span(all).first(count));
  }
}

void compliant(const ElementRun& run, const glm::vec4* position, CompliantPass pass, glm::vec4* displacement) {
  with_traits(run.set.type.kind, [&]<class Traits>(Traits)
                                     WOBBLE_KERNEL { project_in_stages<Traits>(run, position, pass, displacement); });
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(compliant);

void project_compliant(const ElementRun& run, const Field& position, CompliantPass pass, Field& displacement) {
  HWY_DYNAMIC_DISPATCH(compliant)(run, position.data(), pass, displacement.data());
}

}  // namespace wobble
#endif
