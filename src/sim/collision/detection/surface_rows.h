// Brings the contacts of surfaces up to date in each substep between two searches.
#pragma once

#include "sim/collision/narrowphase/proxies.h"
#include "sim/collision/solver/contact_set.h"

namespace wobble {

// What the search found of the contacts of one SurfaceBatch. Here the colliders' points count too.
struct alignas(64) SurfaceFeatures {
  std::array<std::array<Index, batch_width>, 4> points;
  std::array<LaneRow, 4> weights;
  std::array<LaneRow, 4> of_particle;  // 1, or 0 for a collider's point.
  LaneVectors normal;
  LaneRow thickness;   // m
  LaneRow slop;        // m, the overlap that is left alone
  LaneRow tilt;        // The sine by which the normal lies outside its cone.
  LaneRow round;       // 1 or 0, as SurfaceContact's
  LaneRow most_slide;  // m, after which other features may be the nearest
  LaneRow mass_ratio;
  std::uint16_t live;
  std::uint16_t bore_load;  // Since the search.
};

struct SurfaceUpdate {
  ContactSummary summary;
  std::size_t idle_batches = 0;
  bool stale = false;  // A contact that has borne load has slid too far.
};

// Sets the goals, and leaves live only the lanes that may touch in this substep. Unless the contacts are `fresh`, their
// normals and weights also follow their features.
SurfaceUpdate update_surface_rows(std::span<SurfaceFeatures> features, const Points& points, float h, bool fresh,
                                  std::span<SurfaceBatch> batches);

}  // namespace wobble
