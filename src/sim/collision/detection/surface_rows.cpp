#include "sim/collision/detection/surface_rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/collision/detection/surface_rows.cpp"
#include <hwy/foreach_target.h>

#include "sim/collision/solver/contact_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

HWY_INLINE Vec across(const Vec& vector, const Vec& normal) { return vector - dot(vector, normal) * normal; }

// The direction of `line` that is square to the features' edges. Those of a vertex have no length.
HWY_INLINE Vec normal_of(const Vec& line, const Vec& first_edge, const Vec& second_edge) {
  const Vec along = direction(second_edge);
  const Vec other = across(first_edge, along);
  const Real squared = dot(other, other);
  const Vec rest = across(line, along);
  const Mask spans_plane = squared > 0.01F * dot(first_edge, first_edge);
  return direction(rest - select(spans_plane, dot(rest, other) / squared, 0.0F) * other);
}

SurfaceUpdate update_rows(std::span<const SurfaceFeatures> features, const Points& points, float h, bool fresh,
                          std::span<SurfaceBatch> batches) {
  Mask stale = no_lanes();
  Mask overlaps = no_lanes();
  Mask bounces = no_lanes();
  Real mass_ratio = 1.0F;
  std::size_t idle = 0;
  for (std::size_t index = 0; index < batches.size(); ++index) {
    const SurfaceFeatures& own = features[index];
    SurfaceBatch& batch = batches[index];
    batch.live = 0;
    for (std::size_t lane = 0; lane < batch_width && own.live >> lane != 0; lane += lane_count) {
      const Mask live = live_lanes(own, lane);
      const Packed origin = gather(points.position.data(), &own.points[0][lane]);
      std::array<Vec, 4> corner;
      Vec line = zero_vector();
      Vec motion = zero_vector();
      Vec carried = zero_vector();
      WOBBLE_UNROLL for (std::size_t k = 0; k < 4; ++k) {
        const Real weight = read(own.weights[k], lane);
        const Vec move = vector_of(gather(points.displacement.data(), &own.points[k][lane]));
        motion = motion + weight * move;
        carried = carried + (read(batch.weights[k], lane) - weight) * move;
        if (k == 0) continue;
        corner[k] = vector_of(gather(points.position.data(), &own.points[k][lane]) - origin);
        line = line + weight * corner[k];
      }

      const Vec impulse = read(batch.impulse, lane);
      const Mask loaded = live & (dot(impulse, impulse) > 0.0F);
      const Vec slide = across(line, read(own.normal, lane));
      const Mask astray = dot(slide, slide) > read(own.most_slide, lane) * read(own.most_slide, lane);
      Vec normal = read(batch.normal, lane);
      if (!fresh && any(loaded)) {
        const Mask two_edges = read(own.weights[1], lane) > 0.0F;
        const Vec turned = normal_of(line, select(two_edges, corner[1], corner[2] - corner[1]), corner[3] - corner[2]);
        normal = select(loaded & (dot(turned, normal) > 0.7F), turned, normal);
        write(normal, batch.normal, lane);
        stale = stale | (loaded & astray);
      }

      // Sliding along the true surface closes a tilted contact by up to this much, which must not be resisted.
      const Real allowance = 1.1F * read(own.tilt, lane) * length(across(motion, normal));
      const Real depth = read(own.thickness, lane) - dot(line, normal);
      const Real slop = read(own.slop, lane);
      const Mask too_deep = live & (depth > slop) & !astray;
      write(min(depth, 0.0F) - allowance, batch.goal, lane);
      write(parting_of(select(too_deep, depth - 0.5F * slop, 0.0F), tuning::elastic_parting, h), batch.parting, lane);
      write(carried, batch.carried, lane);
      const Real spare = (tuning::search_factor - 1) * read(own.thickness, lane);
      const Mask active = loaded | (live & (depth - min(dot(motion, normal), 0.0F) > -spare));
      batch.live |= static_cast<std::uint16_t>(bits_of(active) << lane);
      overlaps = overlaps | too_deep;
      bounces = bounces | (active & (read(batch.restitution, lane) > 0.0F));
      mass_ratio = max(mass_ratio, select(loaded, read(own.mass_ratio, lane), 1.0F));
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

SurfaceUpdate update_surface_rows(std::span<const SurfaceFeatures> features, const Points& points, float h, bool fresh,
                                  std::span<SurfaceBatch> batches) {
  return HWY_DYNAMIC_DISPATCH(update_rows)(features, points, h, fresh, batches);
}

}  // namespace wobble
#endif
