#include "sim/collision/narrowphase/proximity.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/collision/narrowphase/proximity.cpp"
#include <hwy/foreach_target.h>

#include "sim/simd/packed-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// Points are taken from the first of the four, so `a`, `b` and `c` are the other three. So are the weights.
struct Blend {
  Real a, b, c;
};

HWY_INLINE Real fraction_of(Real part, Real whole) { return clamp(part / max(whole, 1e-30F), 0.0F, 1.0F); }

HWY_INLINE Blend nearest_on_triangle(const Vec& a, const Vec& b, const Vec& c) {
  const Vec u = b - a;
  const Vec v = c - a;
  const Vec w = c - b;
  const Real on_u = fraction_of(-dot(a, u), dot(u, u));
  const Real on_v = fraction_of(-dot(a, v), dot(v, v));
  const Real on_w = fraction_of(-dot(b, w), dot(w, w));
  const auto squared = [](const Vec& x) HWY_ATTR { return dot(x, x); };
  const Real to_u = squared(a + on_u * u);
  const Real to_v = squared(a + on_v * v);
  const Mask by_w = squared(b + on_w * w) < min(to_u, to_v);
  const Mask by_v = to_v < to_u;

  const Vec normal = cross(u, v);
  const Real area = max(dot(normal, normal), 1e-30F);
  const Real second = dot(cross(v, a), normal) / area;
  const Real third = dot(cross(a, u), normal) / area;
  const Mask inside = (min(second, third) > 0.0F) & (second + third < 1.0F) & (area > 1e-9F * dot(u, u) * dot(v, v));
  const Real toward_b = select(inside, second, select(by_w, 1.0F - on_w, select(by_v, 0.0F, on_u)));
  const Real toward_c = select(inside, third, select(by_w, on_w, select(by_v, on_v, 0.0F)));
  return {min(toward_b + toward_c - 1.0F, 0.0F), -toward_b, -toward_c};
}

// Nearest on the first to the second's line, then on the second to that, then on the first again.
HWY_INLINE Blend nearest_on_segments(const Vec& u, const Vec& b, const Vec& c) {
  const Vec v = c - b;
  const Vec normal = cross(u, v);
  const Real uv = dot(u, v);
  const Real guess = fraction_of(dot(cross(b, v), normal), dot(normal, normal));
  const Real t = fraction_of(guess * uv - dot(b, v), dot(v, v));
  return {fraction_of(t * uv + dot(b, u), dot(u, u)), t - 1.0F, -t};
}

struct LaneMeasurement {
  Blend blend;
  Vec normal;
  Real distance, gap;
};

// The other three points now, and where they will be.
HWY_INLINE LaneMeasurement measure_lanes(const std::array<Vec, 3>& now, const std::array<Vec, 3>& end,
                                         bool with_triangle) {
  const auto& [a, b, c] = now;
  const Blend blend = with_triangle ? nearest_on_triangle(a, b, c) : nearest_on_segments(a, b, c);
  const Vec line = blend.a * a + blend.b * b + blend.c * c;
  const Real distance = length(line);
  const Vec n = select(distance > 1e-8F, 1.0F / distance, 0.0F) * line;
  const Real middle = dot(end[0], n);
  const Real top = max(dot(end[1], n), dot(end[2], n));
  return {blend, n, distance, with_triangle ? -max(top, middle) : min(middle, 0.0F) - top};
}

std::uint64_t measure_all(PrimitivePairList& list, const glm::vec4* position, const glm::vec4* displacement,
                          PairDistances distances) {
  std::uint64_t in_range = 0;
  constexpr int most_advances = 16;
  for (std::size_t first = 0; first < list.size(); first += lane_count) {
    const auto from_first = [&](const glm::vec4* field) WOBBLE_KERNEL {
      const Packed origin = gather(field, &list.points[0][first]);
      const auto corner = [&](std::size_t k)
                              WOBBLE_KERNEL { return vector_of(gather(field, &list.points[k][first]) - origin); };
      return std::array{corner(1), corner(2), corner(3)};
    };
    std::array now = from_first(position);
    std::array end = from_first(displacement);
    WOBBLE_UNROLL for (std::size_t k = 0; k < 3; ++k) end[k] = end[k] + now[k];
    for (int advance = 0;; ++advance) {
      const auto [blend, normal, distance, gap] = measure_lanes(now, end, list.with_triangle);
      if (distances.limits != nullptr && advance < most_advances) {
        // The gap along a fixed normal is concave in time, so it stays above the line between its two ends.
        const Real limit = load(distances.limits + first);
        const Mask goes_on = (distance > 1.01F * limit) & (gap < limit);
        const Real fraction = select(goes_on, (distance - limit) / (distance - gap), 0.0F);
        WOBBLE_UNROLL for (std::size_t k = 0; k < 3; ++k) now[k] = now[k] + fraction * (end[k] - now[k]);
        if (any(goes_on)) continue;
      }
      store(pack({blend.a, blend.b, blend.c}, gap), &list.blends[first]);
      store(pack(normal, distance), &list.lines[first]);
      if (distances.ranges != nullptr)
        in_range |= std::uint64_t{bits_of(min(gap, distance) < load(distances.ranges + first))} << first;
      break;
    }
  }
  return list.size() == PrimitivePairList::capacity ? in_range : in_range & ((std::uint64_t{1} << list.size()) - 1);
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(measure_all);

std::uint64_t PrimitivePairList::measure(const glm::vec4* position, const glm::vec4* displacement,
                                         PairDistances distances) {
  for (auto& corners : points)
    std::fill(corners.begin() + static_cast<std::ptrdiff_t>(count_),
              corners.begin() + static_cast<std::ptrdiff_t>((count_ + batch_width - 1) / batch_width * batch_width), 0);
  return HWY_DYNAMIC_DISPATCH(measure_all)(*this, position, displacement, distances);
}

Measurement measure(const Quad& points, const Quad& moves, bool with_triangle) {
  alignas(16) std::array<glm::vec4, 8> entries{};
  const auto as_entry = [](const glm::vec3& vector) { return entry(vector); };
  std::ranges::transform(points, entries.begin(), as_entry);
  std::ranges::transform(moves, entries.begin() + 4, as_entry);
  PrimitivePairList list(with_triangle);
  list.add({0, 1, 2, 3});
  list.measure(entries.data(), entries.data() + 4);
  return list.result(0);
}

std::optional<Proximity> first_touch(const PrimitivePair& pair, float limit, const Field& position,
                                     const Field& displacement) {
  PrimitivePairList list(pair.with_triangle);
  list.add(pair.points);
  const std::array<float, batch_width> limits{limit};
  list.measure(position.data(), displacement.data(), {.limits = limits.data()});
  const auto [nearest, gap] = list.result(0);
  return nearest.distance < 1.01F * limit || gap < limit ? std::optional(nearest) : std::nullopt;
}

}  // namespace wobble
#endif
