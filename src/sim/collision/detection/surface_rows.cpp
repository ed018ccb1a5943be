#include "sim/collision/detection/surface_rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/collision/detection/surface_rows.cpp"
#include <hwy/foreach_target.h>

#include "sim/collision/narrowphase/proximity.h"
#include "sim/collision/solver/contact_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

HWY_INLINE Vec across(const Vec& vector, const Vec& normal) { return vector - dot(vector, normal) * normal; }

// The edges that span two features. Those of a vertex have no length.
struct FeatureEdges {
  Vec first, second;

  // How many of each edge come nearest to `line`. Of two that are nearly parallel, only the second counts.
  HWY_INLINE std::array<Real, 2> parts_of(const Vec& line) const {
    const Real inverse = safe_inverse(dot(second, second));
    const Vec other = first - dot(first, second) * inverse * second;
    const Real squared = dot(other, other);
    const Real part = select(squared > 0.01F * dot(first, first), dot(line, other) / squared, 0.0F);
    return {part, dot(line - part * first, second) * inverse};
  }

  HWY_INLINE Vec without(const Vec& line, const std::array<Real, 2>& parts) const {
    return line - parts[0] * first - parts[1] * second;
  }
};

// One slice of contacts as its points now lie.
struct SurfaceSlice {
  const SurfaceFeatures& own;
  SurfaceBatch& batch;
  std::size_t lane;
  std::array<Vec, 4> corner;  // From the first.
  std::array<Real, 4> inverse_mass, weight;
  Vec line, normal;
  Real distance;
  Mask live, loaded, astray;

  HWY_INLINE SurfaceSlice(const SurfaceFeatures& features, SurfaceBatch& rows, std::size_t first, const Field& position)
      : own(features),
        batch(rows),
        lane(first),
        line(zero_vector()),
        normal(read(batch.normal, lane)),
        live(live_lanes(own, lane)) {
    const Packed origin = gather(position.data(), &own.points[0][lane]);
    WOBBLE_UNROLL for (std::size_t k = 0; k < 4; ++k) {
      const Packed point = k == 0 ? origin : gather(position.data(), &own.points[k][lane]);
      corner[k] = vector_of(point - origin);
      inverse_mass[k] = fourth_of(point);
      weight[k] = read(own.weights[k], lane);
      if (k > 0) line = line + weight[k] * corner[k];
    }
    distance = dot(line, normal);
    const Vec force = read(batch.force, lane);
    const Vec slide = across(line, read(own.normal, lane));
    loaded = live & (dot(force, force) > 0.0F);
    astray = dot(slide, slide) > read(own.most_slide, lane) * read(own.most_slide, lane);
  }

  // Moves the weights to the nearest points of the features' lines or plane, and turns the normal with them. Until a
  // contact bears load, it keeps the direction in which it is expected to meet.
  HWY_INLINE void follow_features(float h) {
    const Mask two_edges = weight[1] > 0.0F;
    const Mask follows = loaded | !astray;
    const FeatureEdges edges{select(two_edges, corner[1], corner[2] - corner[1]), corner[3] - corner[2]};
    const std::array parts = edges.parts_of(line);
    const Vec shortest = edges.without(line, parts);
    distance = length(shortest);
    const Mask rolls = loaded & (read(own.round, lane) > 0.0F);
    const Vec turned = direction(select(rolls, shortest, edges.without(normal, edges.parts_of(normal))));
    normal = select(follows & (dot(turned, normal) > 0.7F), turned, normal);
    write(normal, batch.normal, lane);

    const Real first = select(follows, clamp(parts[0], -0.5F, 0.5F), 0.0F);
    const Real second = select(follows, clamp(parts[1], -0.5F, 0.5F), 0.0F);
    weight = {weight[0] + select(two_edges, first, 0.0F), weight[1] + select(two_edges, -first, first),
              weight[2] + second - select(two_edges, 0.0F, first), weight[3] - second};
    share_out(h);
  }

  // As inverse_effective_mass.
  HWY_INLINE void share_out(float h) const {
    Real sum = 0.0F;
    Real moves = 0.0F;
    WOBBLE_UNROLL for (std::size_t k = 0; k < 4; ++k) {
      sum = sum + weight[k] * weight[k] * inverse_mass[k];
      moves = moves + abs(weight[k] * inverse_mass[k]);
    }
    const Real effective = max(max(sum, least_lever * moves), 1e-30F);
    const Real mass = 1.0F / effective;
    write(h * h * effective, batch.compliance, lane);
    WOBBLE_UNROLL for (std::size_t k = 0; k < 4; ++k) {
      write(read(own.of_particle[k], lane) * weight[k], batch.weights[k], lane);
      write(weight[k] * inverse_mass[k] * mass, batch.shares[k], lane);
    }
  }

  // Returns the lanes that may touch in this substep.
  HWY_INLINE Mask set_goal(const Field& displacement) const {
    Vec motion = zero_vector();
    Vec carried = zero_vector();
    WOBBLE_UNROLL for (std::size_t k = 0; k < 4; ++k) {
      const Vec move = weight[k] * vector_of(gather(displacement.data(), &own.points[k][lane]));
      motion = motion + move;
      carried = carried + (read(own.of_particle[k], lane) - 1.0F) * move;
    }
    write(carried, batch.carried, lane);
    // Sliding along the true surface closes a tilted contact by up to this much, which must not be resisted.
    const Real allowance = 1.1F * read(own.tilt, lane) * length(across(motion, normal));
    const Real depth = read(own.thickness, lane) - dot(line, normal);
    write(min(depth, 0.0F) - allowance, batch.goal, lane);
    const Real spare = (tuning::search_factor - 1) * read(own.thickness, lane);
    return loaded | (live & (depth - min(dot(motion, normal), 0.0F) > -spare));
  }

  // Returns the lanes that overlap.
  HWY_INLINE Mask set_correction(float h) const {
    const Real overlap = read(own.thickness, lane) - distance;
    write(select(astray, 0.0F, overlap), batch.overlap, lane);
    const Real slop = read(own.slop, lane);
    const Mask too_deep = live & (overlap > slop) & !astray;
    write(correction_of(select(too_deep, overlap - 0.5F * slop, 0.0F), tuning::elastic_correction, h), batch.correction,
          lane);
    return too_deep;
  }
};

SurfaceUpdate update_rows(std::span<SurfaceFeatures> features, const Points& points, float h, bool fresh,
                          std::span<SurfaceBatch> batches) {
  Mask stale = no_lanes();
  Mask overlaps = no_lanes();
  Mask bounces = no_lanes();
  Real mass_ratio = 1.0F;
  std::size_t idle = 0;
  for (std::size_t index = 0; index < batches.size(); ++index) {
    SurfaceFeatures& own = features[index];
    SurfaceBatch& batch = batches[index];
    batch.live = 0;
    for (std::size_t lane = 0; lane < batch_width && own.live >> lane != 0; lane += lane_count) {
      SurfaceSlice slice(own, batch, lane, points.position);
      if (!fresh) {
        slice.follow_features(h);
        own.bore_load |= static_cast<std::uint16_t>(bits_of(slice.loaded) << lane);
        stale = stale | (mask_of(static_cast<std::uint32_t>(own.bore_load) >> lane) & slice.astray);
      }
      const Mask active = slice.set_goal(points.displacement);
      batch.live |= static_cast<std::uint16_t>(bits_of(active) << lane);
      overlaps = overlaps | slice.set_correction(h);
      bounces = bounces | (active & (read(batch.restitution, lane) > 0.0F));
      mass_ratio = max(mass_ratio, select(slice.loaded, read(own.mass_ratio, lane), 1.0F));
    }
    idle += batch.live == 0 ? 1 : 0;
  }
  return {{idle < batches.size(), any(bounces), any(overlaps), max_of_lanes(mass_ratio)}, idle, any(stale)};
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(update_rows);

SurfaceUpdate update_surface_rows(std::span<SurfaceFeatures> features, const Points& points, float h, bool fresh,
                                  std::span<SurfaceBatch> batches) {
  return HWY_DYNAMIC_DISPATCH(update_rows)(features, points, h, fresh, batches);
}

}  // namespace wobble
#endif
