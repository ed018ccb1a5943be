// Reading and adding back are the same for every kind of element, and only the arithmetic between is compiled for each.
#include "sim/kernels/precise.h"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/kernels/precise.cpp"
#include <hwy/foreach_target.h>

#include "sim/batching/slice-inl.h"
#include "sim/simd/doubles-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

template <>
inline constexpr float least_strain<Doubles> = 1e-12F;

using DoubleVector = Vector<Doubles>;
using AnyEdges = Edges<Doubles, max_corners>;

// A vector's worth of elements, with what is read for them and what they give.
struct PreciseSlice {
  const ElementSet* set;
  std::size_t batch, lane;
  std::uint32_t live;
  AnyEdges start, place, move, result;
  Doubles energy;

  HWY_INLINE const Index* particles(std::size_t corner) const {
    return &set->particles[(batch * set->type.corners + corner) * batch_width + lane];
  }

  HWY_INLINE DoubleVector read(const glm::dvec3* field, std::size_t corner) const {
    DoubleVector v;
    if (set->batches[batch].contiguous) {
      hn::LoadInterleaved3(DoubleTag{}, &field[*particles(corner)].x, v.x.raw, v.y.raw, v.z.raw);
      return v;
    }
    const auto numbers = hn::PromoteTo(
        hn::RebindToSigned<DoubleTag>{},
        hn::LoadU(hn::Rebind<std::int32_t, DoubleTag>{}, reinterpret_cast<const std::int32_t*>(particles(corner))));
    const auto places = hn::Add(numbers, hn::Add(numbers, numbers));
    return {hn::GatherIndex(DoubleTag{}, &field->x, places), hn::GatherIndex(DoubleTag{}, &field->y, places),
            hn::GatherIndex(DoubleTag{}, &field->z, places)};
  }

  HWY_INLINE void read(const glm::dvec3* field, AnyEdges& edges) const {
    const ElementType& type = set->type;
    const DoubleVector origin = read(field, 0);
    for (std::size_t k = 1; k < type.corners; ++k) {
      const DoubleVector corner = read(field, k);
      edges[k - 1] = k + type.directors < type.corners ? corner - origin : corner;
    }
  }

  HWY_INLINE void clear_result() {
    energy = 0.0;
    for (std::size_t k = 1; k < set->type.corners; ++k) result[k - 1] = {0.0, 0.0, 0.0};
  }

  HWY_INLINE DoubleVector result_at(std::size_t corner) const {
    if (corner > 0) return result[corner - 1];
    DoubleVector sum = -result[0];
    for (std::size_t k = 2; k + set->type.directors < set->type.corners; ++k) sum = sum - result[k - 1];
    return sum;
  }

  // Calls visit(lane of the slice, its vector) for the live ones.
  template <class Visit>
  HWY_INLINE void for_each_live(const DoubleVector& vector, const Visit& visit) const {
    std::array<std::array<double, double_lane_count>, 3> rows;  // NOLINT: stored whole
    store_doubles(vector.x, rows[0].data());
    store_doubles(vector.y, rows[1].data());
    store_doubles(vector.z, rows[2].data());
    for (std::uint32_t bits = live; bits != 0; bits &= bits - 1) {
      const int k = std::countr_zero(bits);
      visit(k, glm::dvec3(rows[0][k], rows[1][k], rows[2][k]));
    }
  }

  HWY_INLINE void add_result(glm::dvec3* field) const {
    const bool whole = set->batches[batch].contiguous && live == (1U << double_lane_count) - 1;
    for (std::size_t corner = 0; corner < set->type.corners; ++corner) {
      const Index* own = particles(corner);
      if (whole) {
        const DoubleVector sum = read(field, corner) + result_at(corner);
        hn::StoreInterleaved3(sum.x.raw, sum.y.raw, sum.z.raw, DoubleTag{}, &field[*own].x);
      } else {
        for_each_live(result_at(corner), [&](int k, const glm::dvec3& part) WOBBLE_KERNEL { field[own[k]] += part; });
      }
    }
  }

  HWY_INLINE Doubles live_energy() const {
    if (live == (1U << double_lane_count) - 1) return energy;
    std::array<double, double_lane_count> parts;  // NOLINT: stored whole
    store_doubles(energy, parts.data());
    for (std::size_t k = 0; k < parts.size(); ++k) parts[k] = (live >> k & 1U) != 0 ? parts[k] : 0;
    return load_doubles(parts.data());
  }
};

// A plain rod has no frame to measure a signed bend in, so its damper goes by the gradient at the start.
constexpr bool damps_from_start(const ElementType& type) { return type.is_norm && type.strains == 1; }

template <class Traits>
struct PreciseKernels {
  static constexpr ElementType type = type_of<Traits>;
  using Own = Edges<Doubles, type.corners>;

  static HWY_INLINE Own own(const AnyEdges& all) {
    Own edges;
    WOBBLE_UNROLL for (std::size_t k = 0; k < edges.size(); ++k) edges[k] = all[k];
    return edges;
  }

  template <std::size_t... Constant>
  static HWY_INLINE auto evaluate(const ElementEnergy& set, const PreciseSlice& slice, const AnyEdges& edges,
                                  std::index_sequence<Constant...> /*all*/) {
    const float* rest = set.rest + slice.batch * type.constants * batch_width + slice.lane;
    return Traits::evaluate(
        own(edges), typename Traits::template Rest<Doubles>{load_doubles(rest + Constant * batch_width)...}, set.drive);
  }
  static HWY_INLINE auto evaluate(const ElementEnergy& set, const PreciseSlice& slice, const AnyEdges& edges) {
    return evaluate(set, slice, edges, std::make_index_sequence<type.constants>());
  }

  static HWY_INLINE double* start_strain(const ElementEnergy& set, const PreciseSlice& slice, std::size_t k) {
    return set.start_strains + (slice.batch * type.strains + k) * batch_width + slice.lane;
  }
  static HWY_INLINE double* expected(const ElementEnergy& set, const PreciseSlice& slice) {
    return set.expected + slice.batch * batch_width + slice.lane;
  }

  static HWY_INLINE void add(const Own& edges, PreciseSlice& slice) {
    WOBBLE_UNROLL for (std::size_t k = 0; k < edges.size(); ++k) slice.result[k] = slice.result[k] + edges[k];
  }

  static HWY_NOINLINE void record(const ElementEnergy& set, PreciseSlice& slice) {
    const auto c = evaluate(set, slice, slice.start);
    slice.energy = slice.energy + 0.5 * set.stiffness * c.value * c.value;
    if (set.expected != nullptr) store_doubles(c.value, expected(set, slice));
    if (set.start_strains == nullptr) return;
    const auto strains = strains_of(c);
    WOBBLE_UNROLL for (std::size_t k = 0; k < strains.size(); ++k)
        store_doubles(strains[k], start_strain(set, slice, k));
  }

  static HWY_NOINLINE void expect(const ElementEnergy& set, PreciseSlice& slice) {
    if constexpr (has_tension(type.kind)) {
      const auto c = evaluate(set, slice, slice.place);
      store_doubles(c.value + inner(c.gradient, own(slice.move)), expected(set, slice));
    }
  }

  static HWY_NOINLINE void pull(const ElementEnergy& set, PreciseSlice& slice) {
    const auto c = evaluate(set, slice, slice.place);
    const Doubles tension = set.stiffness * c.value;
    slice.energy = slice.energy + 0.5 * tension * c.value;
    WOBBLE_UNROLL for (std::size_t k = 0; k + 1 < type.corners; ++k) slice.result[k] =
        slice.result[k] + tension * c.gradient[k];
    if (set.damping == 0) return;
    const auto resist = [&](const auto& linearised, auto changes) WOBBLE_KERNEL {
      WOBBLE_UNROLL for (Doubles& change : changes) {
        slice.energy = slice.energy + 0.5 * set.damping * change * change;
        change = set.damping * change;
      }
      add(stress_gradient(linearised, changes), slice);
    };
    if constexpr (damps_from_start(type)) {
      const auto first = evaluate(set, slice, slice.start);
      resist(first, std::array{inner(first.gradient, own(slice.place)) - inner(first.gradient, own(slice.start))});
    } else {
      auto changes = strains_of(c);
      WOBBLE_UNROLL for (std::size_t k = 0; k < changes.size(); ++k) changes[k] =
          changes[k] - load_doubles(start_strain(set, slice, k));
      resist(c, changes);
    }
  }

  static HWY_NOINLINE void multiply(const ElementEnergy& set, PreciseSlice& slice) {
    auto c = evaluate(set, slice, slice.place);
    if constexpr (has_tension(type.kind)) {
      if (set.expected != nullptr) c.load = c.load + (load_doubles(expected(set, slice)) - c.value) * c.load_slope;
    }
    const double along = set.stiffness + (damps_from_start(type) ? 0 : set.damping);
    add(hessian_times(c, Doubles(along), Doubles(set.stiffness), own(slice.move)), slice);
    if constexpr (damps_from_start(type)) {
      if (set.damping > 0) add(damper_times(evaluate(set, slice, slice.start), set.damping, own(slice.move)), slice);
    }
  }
};

struct PreciseTable {
  using Kernel = void (*)(const ElementEnergy&, PreciseSlice&);
  Kernel record, expect, pull, multiply;
};

HWY_INLINE const PreciseTable& kernels_of(const ElementEnergy& set) {
#define WOBBLE_KERNELS(name, Traits)                                                                         \
  PreciseTable{PreciseKernels<Traits>::record, PreciseKernels<Traits>::expect, PreciseKernels<Traits>::pull, \
               PreciseKernels<Traits>::multiply},
  static constexpr std::array tables{WOBBLE_ELEMENTS(WOBBLE_KERNELS)};
#undef WOBBLE_KERNELS
  return tables[static_cast<std::size_t>(set.set->type.kind)];
}

HWY_INLINE void apply(const PreciseRun& run, PreciseTable::Kernel PreciseTable::* kernel, PreciseSlice& slice) {
  slice.clear_result();
  for (const ElementEnergy& set : run.sets) (kernels_of(set).*kernel)(set, slice);
}

template <class Visit>
HWY_INLINE void for_each_precise_slice(const PreciseRun& run, const glm::dvec3* start, const glm::dvec3* place,
                                       const Visit& visit) {
  PreciseSlice slice;  // NOLINT: each part is set before it is read
  slice.set = run.sets[0].set;
  for (slice.batch = run.batches.begin; slice.batch < run.batches.end; ++slice.batch) {
    for (slice.lane = 0; slice.lane < batch_width; slice.lane += double_lane_count) {
      slice.live = slice.set->batches[slice.batch].live >> slice.lane & ((1U << double_lane_count) - 1);
      if (slice.live == 0) continue;
      if (start != nullptr) slice.read(start, slice.start);
      if (place != nullptr) slice.read(place, slice.place);
      visit(slice);
    }
  }
}

// Null unless a damper needs it.
HWY_INLINE const glm::dvec3* start_for_dampers(const PreciseRun& run) {
  return damps_from_start(run.sets[0].set->type) && run.sets[0].damping > 0 ? run.start : nullptr;
}

double precise_start(const PreciseRun& run) {
  Doubles energy = 0.0;
  for_each_precise_slice(run, run.start, nullptr, [&](PreciseSlice& slice) WOBBLE_KERNEL {
    apply(run, &PreciseTable::record, slice);
    energy = energy + slice.live_energy();
  });
  return sum_of_lanes(energy);
}

void precise_expectation(const PreciseRun& run, const glm::dvec3* move) {
  for_each_precise_slice(run, nullptr, run.place, [&](PreciseSlice& slice) WOBBLE_KERNEL {
    slice.read(move, slice.move);
    for (const ElementEnergy& set : run.sets) {
      if (set.expected != nullptr) kernels_of(set).expect(set, slice);
    }
  });
}

double precise_gradient(const PreciseRun& run, glm::dvec3* gradient) {
  Doubles energy = 0.0;
  for_each_precise_slice(run, start_for_dampers(run), run.place, [&](PreciseSlice& slice) WOBBLE_KERNEL {
    apply(run, &PreciseTable::pull, slice);
    slice.add_result(gradient);
    energy = energy + slice.live_energy();
  });
  return sum_of_lanes(energy);
}

void precise_product(const PreciseRun& run, const glm::dvec3* vector, glm::dvec3* product) {
  for_each_precise_slice(run, start_for_dampers(run), run.place, [&](PreciseSlice& slice) WOBBLE_KERNEL {
    slice.read(vector, slice.move);
    apply(run, &PreciseTable::multiply, slice);
    slice.add_result(product);
  });
}

// Adds to each live lane's block of two corners. `block` is in the first one's row and the second's column.
HWY_INLINE void add_block(const PreciseSlice& slice, std::array<std::size_t, 2> corners,
                          const std::array<DoubleVector, 3>& block, const Index* places, glm::dmat3* blocks) {
  std::array<std::array<double, double_lane_count>, 9> entries;  // NOLINT: stored whole
  WOBBLE_UNROLL for (std::size_t k = 0; k < 3; ++k) {
    store_doubles(block[k].x, entries[3 * k].data());
    store_doubles(block[k].y, entries[3 * k + 1].data());
    store_doubles(block[k].z, entries[3 * k + 2].data());
  }
  const auto [low, high] = std::minmax(corners[0], corners[1]);
  places += (slice.batch * block_count(slice.set->type.corners) + block_count(high) + low) * batch_width + slice.lane;
  const Index* rows = slice.particles(corners[0]);
  const Index* columns = slice.particles(corners[1]);
  for (std::uint32_t bits = slice.live; bits != 0; bits &= bits - 1) {
    const int lane = std::countr_zero(bits);
    double* sum = &blocks[places[lane]][0].x;
    if (rows[lane] >= columns[lane]) {
      WOBBLE_UNROLL for (std::size_t k = 0; k < 9; ++k) sum[k] += entries[k][lane];
    } else {
      WOBBLE_UNROLL for (std::size_t k = 0; k < 9; ++k) sum[k] += entries[k % 3 * 3 + k / 3][lane];
    }
  }
}

// A column is the product with a unit move of one corner along one axis. A shift of all takes no force, which gives the
// first corner's.
void precise_blocks(const PreciseRun& run, const Index* places, glm::dmat3* blocks) {
  const ElementType& type = run.sets[0].set->type;
  const DoubleVector zero{0.0, 0.0, 0.0};
  for_each_precise_slice(run, start_for_dampers(run), run.place, [&](PreciseSlice& slice) WOBBLE_KERNEL {
    std::array<DoubleVector, 3> first{zero, zero, zero};
    std::array<std::array<DoubleVector, 3>, max_corners> by_row;  // NOLINT: each part is set before it is read
    std::fill_n(slice.move.begin(), type.corners - 1, zero);
    for (std::size_t column = 1; column < type.corners; ++column) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        slice.move[column - 1] = {axis == 0 ? 1.0 : 0.0, axis == 1 ? 1.0 : 0.0, axis == 2 ? 1.0 : 0.0};
        apply(run, &PreciseTable::multiply, slice);
        for (std::size_t row = 0; row < type.corners; row = std::max(row + 1, column))
          by_row[row][axis] = slice.result_at(row);
        if (column + type.directors < type.corners) first[axis] = first[axis] - by_row[0][axis];
      }
      slice.move[column - 1] = zero;
      for (std::size_t row = 0; row < type.corners; row = std::max(row + 1, column))
        add_block(slice, {row, column}, by_row[row], places, blocks);
    }
    add_block(slice, {0, 0}, first, places, blocks);
  });
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(precise_start);
HWY_EXPORT(precise_expectation);
HWY_EXPORT(precise_gradient);
HWY_EXPORT(precise_product);
HWY_EXPORT(precise_blocks);

double record_start(const PreciseRun& run) { return HWY_DYNAMIC_DISPATCH(precise_start)(run); }

void expect_move(const PreciseRun& run, const Vectors& move) {
  HWY_DYNAMIC_DISPATCH(precise_expectation)(run, move.data());
}

double add_gradient(const PreciseRun& run, Vectors& gradient) {
  return HWY_DYNAMIC_DISPATCH(precise_gradient)(run, gradient.data());
}

void add_product(const PreciseRun& run, const Vectors& vector, Vectors& product) {
  HWY_DYNAMIC_DISPATCH(precise_product)(run, vector.data(), product.data());
}

void add_blocks(const PreciseRun& run, const Index* places, std::span<glm::dmat3> blocks) {
  HWY_DYNAMIC_DISPATCH(precise_blocks)(run, places, blocks.data());
}

}  // namespace wobble
#endif
