// Moves particles between fields, where each is four floats, and lanes, where each coordinate is one vector.
// Four-float loads and a transpose beat the hardware's gather, which fetches one float at a time.
#if defined(WOBBLE_PACKED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_PACKED_INL_H
#undef WOBBLE_PACKED_INL_H
#else
#define WOBBLE_PACKED_INL_H
#endif

#include <array>

#include "sim/simd/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// lane_count entries of a field, as they lie in memory.
struct Packed {
  Native a, b, c, d;
};

HWY_INLINE Packed operator+(const Packed& p, const Packed& q) {
  return {hn::Add(p.a, q.a), hn::Add(p.b, q.b), hn::Add(p.c, q.c), hn::Add(p.d, q.d)};
}
HWY_INLINE Packed operator-(const Packed& p, const Packed& q) {
  return {hn::Sub(p.a, q.a), hn::Sub(p.b, q.b), hn::Sub(p.c, q.c), hn::Sub(p.d, q.d)};
}

HWY_INLINE const float* floats(const glm::vec4* entries) { return reinterpret_cast<const float*>(entries); }
HWY_INLINE float* floats(glm::vec4* entries) { return reinterpret_cast<float*>(entries); }

HWY_INLINE Packed load(const glm::vec4* entries) {
  const float* from = floats(entries);
  return {hn::LoadU(Tag{}, from), hn::LoadU(Tag{}, from + lane_count), hn::LoadU(Tag{}, from + 2 * lane_count),
          hn::LoadU(Tag{}, from + 3 * lane_count)};
}

HWY_INLINE void store(const Packed& p, glm::vec4* entries) {
  float* to = floats(entries);
  hn::StoreU(p.a, Tag{}, to);
  hn::StoreU(p.b, Tag{}, to + lane_count);
  hn::StoreU(p.c, Tag{}, to + 2 * lane_count);
  hn::StoreU(p.d, Tag{}, to + 3 * lane_count);
}

// The transpose works within blocks of four lanes, so it leaves the entries in this order.
constexpr std::size_t entry_in_lane(std::size_t lane) { return lane % 4 * (lane_count / 4) + lane / 4; }

inline constexpr auto lane_entries = [] {
  std::array<std::int32_t, lane_count> entries{};
  for (std::size_t lane = 0; lane < lane_count; ++lane) entries[lane] = static_cast<std::int32_t>(entry_in_lane(lane));
  return entries;
}();

inline constexpr auto entry_lanes = [] {
  std::array<std::int32_t, lane_count> lanes{};
  for (std::size_t lane = 0; lane < lane_count; ++lane) lanes[entry_in_lane(lane)] = static_cast<std::int32_t>(lane);
  return lanes;
}();

inline constexpr auto lane_bits = [] {
  std::array<std::uint32_t, lane_count> bits{};
  for (std::size_t lane = 0; lane < lane_count; ++lane) bits[lane] = 1U << entry_in_lane(lane);
  return bits;
}();

// One float an entry, in the lanes' order.
HWY_INLINE Real load(const float* values) {
  if constexpr (lane_count <= 4) return hn::LoadU(Tag{}, values);
  return hn::TableLookupLanes(hn::LoadU(Tag{}, values), hn::SetTableIndices(Tag{}, lane_entries.data()));
}

HWY_INLINE void store(Real value, float* values) {
  if constexpr (lane_count <= 4) return hn::StoreU(value.raw, Tag{}, values);
  hn::StoreU(hn::TableLookupLanes(value.raw, hn::SetTableIndices(Tag{}, entry_lanes.data())), Tag{}, values);
}

// Bit n stands for entry n.
HWY_INLINE Mask mask_of(std::uint32_t bits) {
  const hn::RebindToUnsigned<Tag> tag;
  return {hn::RebindMask(Tag{}, hn::TestBit(hn::Set(tag, bits), hn::LoadU(tag, lane_bits.data())))};
}

HWY_INLINE std::uint32_t bits_of(Mask mask) {
  const hn::RebindToUnsigned<Tag> tag;
  return hn::GetLane(
      hn::SumOfLanes(tag, hn::IfThenElseZero(hn::RebindMask(tag, mask.raw), hn::LoadU(tag, lane_bits.data()))));
}

#if HWY_TARGET == HWY_SCALAR

HWY_INLINE Packed transpose(const Packed& p) { return p; }
HWY_INLINE Packed gather(const glm::vec4* field, const Index* indices) { return load(field + *indices); }
HWY_INLINE void scatter(const Packed& p, glm::vec4* field, const Index* indices) { store(p, field + *indices); }
HWY_INLINE void add_scattered(const Packed& p, glm::vec4* field, const Index* indices) {
  store(load(field + *indices) + p, field + *indices);
}
HWY_INLINE void add_scattered(const Packed& p, const Packed& q, glm::vec4* first, glm::vec4* second,
                              const Index* indices) {
  add_scattered(p, first, indices);
  add_scattered(q, second, indices);
}
#else

HWY_INLINE Packed transpose(const Packed& p) {
  const Tag tag;
  const Native low_ac = hn::InterleaveLower(tag, p.a, p.c);
  const Native low_bd = hn::InterleaveLower(tag, p.b, p.d);
  const Native high_ac = hn::InterleaveUpper(tag, p.a, p.c);
  const Native high_bd = hn::InterleaveUpper(tag, p.b, p.d);
  return {hn::InterleaveLower(tag, low_ac, low_bd), hn::InterleaveUpper(tag, low_ac, low_bd),
          hn::InterleaveLower(tag, high_ac, high_bd), hn::InterleaveUpper(tag, high_ac, high_bd)};
}

template <class D>
HWY_INLINE hn::Vec<D> gather_row(D tag, const glm::vec4* field, const Index* indices) {
  if constexpr (hn::MaxLanes(D{}) == 4) {
    return hn::Load(tag, floats(field + *indices));
  } else {
    const hn::Half<D> half;
    return hn::Combine(tag, gather_row(half, field, indices + hn::MaxLanes(D{}) / 8), gather_row(half, field, indices));
  }
}

// Calls visit(the entry's index, its four floats of each row), the last entry first.
template <class D, class Visit, class... Rows>
HWY_INLINE void for_each_entry(D /*tag*/, const Index* indices, const Visit& visit, Rows... rows) {
  if constexpr (hn::MaxLanes(D{}) == 4) {
    visit(*indices, rows...);
  } else {
    const hn::Half<D> half;
    for_each_entry(half, indices + hn::MaxLanes(D{}) / 8, visit, hn::UpperHalf(half, rows)...);
    for_each_entry(half, indices, visit, hn::LowerHalf(half, rows)...);
  }
}

template <class Visit, class... Packs>
HWY_INLINE void for_each_entry(const Index* indices, const Visit& visit, const Packs&... packs) {
  constexpr std::size_t row = lane_count / 4;
  for_each_entry(Tag{}, indices + 3 * row, visit, packs.d...);
  for_each_entry(Tag{}, indices + 2 * row, visit, packs.c...);
  for_each_entry(Tag{}, indices + row, visit, packs.b...);
  for_each_entry(Tag{}, indices, visit, packs.a...);
}

using EntryTag = hn::CappedTag<float, 4>;

HWY_INLINE void add_to(glm::vec4* entry, hn::Vec<EntryTag> change) {
  hn::Store(hn::Add(change, hn::Load(EntryTag{}, floats(entry))), EntryTag{}, floats(entry));
}

HWY_INLINE Packed gather(const glm::vec4* field, const Index* indices) {
  constexpr std::size_t row = lane_count / 4;
  return {gather_row(Tag{}, field, indices), gather_row(Tag{}, field, indices + row),
          gather_row(Tag{}, field, indices + 2 * row), gather_row(Tag{}, field, indices + 3 * row)};
}

// Dead lanes repeat the first entry's index, whose own result is stored after theirs.
HWY_INLINE void scatter(const Packed& p, glm::vec4* field, const Index* indices) {
  const auto put = [=](Index i, hn::Vec<EntryTag> value)
                       WOBBLE_KERNEL { hn::Store(value, EntryTag{}, floats(field + i)); };
  for_each_entry(indices, put, p);
}

// A dead lane repeats another's index, and must add zero.
HWY_INLINE void add_scattered(const Packed& p, glm::vec4* field, const Index* indices) {
  for_each_entry(indices, [=](Index i, hn::Vec<EntryTag> change) WOBBLE_KERNEL { add_to(field + i, change); }, p);
}

HWY_INLINE void add_scattered(const Packed& p, const Packed& q, glm::vec4* first, glm::vec4* second,
                              const Index* indices) {
  const auto add = [=](Index i, hn::Vec<EntryTag> to_first, hn::Vec<EntryTag> to_second) WOBBLE_KERNEL {
    add_to(first + i, to_first);
    add_to(second + i, to_second);
  };
  for_each_entry(indices, add, p, q);
}
#endif

HWY_INLINE Vec vector_of(const Packed& p) {
  const Packed lanes = transpose(p);
  return {lanes.a, lanes.b, lanes.c};
}
HWY_INLINE Real fourth_of(const Packed& p) { return transpose(p).d; }
HWY_INLINE Packed pack(const Vec& v, Real fourth = 0.0F) { return transpose({v.x.raw, v.y.raw, v.z.raw, fourth.raw}); }
HWY_INLINE Vec load_vector(const glm::vec4* entries) { return vector_of(load(entries)); }

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
