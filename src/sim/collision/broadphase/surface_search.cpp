#include "sim/collision/broadphase/surface_search.h"

#include <glm/common.hpp>
#include <utility>

#include "sim/collision/narrowphase/mesh_queries.h"

namespace wobble {
namespace {

// How far the touching pairs turn along their paths, over how far they may. Once a face has turned by φ, a neighbour of
// the nearest feature can be nearer by thickness × φ²/2.
float turning(std::span<const NearPair> pairs, const Points& paths, float least_radius) {
  float most = 0;  // m
  for (const NearPair& near : pairs) {
    if (!(std::min(near.nearest.distance, near.gap) < near.thickness)) continue;
    const auto& [a, b, c, d] = near.pair.points;
    for (const auto& [from, to] : {std::pair(near.pair.with_triangle ? c : a, b), std::pair(c, d)}) {
      const glm::vec3 edge = xyz(four(paths.position[to]) - four(paths.position[from]));
      const glm::vec3 move = xyz(four(paths.displacement[to]) - four(paths.displacement[from]));
      if (from != to) most = std::max(most, near.thickness / 2 * glm::dot(move, move) / glm::dot(edge, edge));
    }
  }
  return std::sqrt(most / (tuning::tolerated_error * least_radius));
}

}  // namespace

bool surfaces_meet_bodies(const Model& model) {
  std::size_t surfaces = 0;
  std::size_t meeting = 0;
  bool folds = false;
  for (std::size_t source = 0; source < model.sources.size(); ++source) {
    const bool surface = source < model.bodies.size() && model.topology->bodies[source].has_surface();
    if (source < model.bodies.size() && model.topology->bodies[source].rigid) continue;
    surfaces += surface ? 1 : 0;
    meeting += model.sources[source].collides ? 1 : 0;
    folds = folds || (surface && model.sources[source].self_collision);
  }
  return surfaces > 0 && (folds || meeting > 1);
}

bool has_surface_contact(const Model& model) {
  const auto has_edges = [](const Collider& collider) {
    return collider.shape != Shape::plane && collider.shape != Shape::terrain;
  };
  return surfaces_meet_bodies(model) || (std::ranges::any_of(model.topology->bodies, &BodyShape::has_surface) &&
                                         std::ranges::any_of(model.colliders, has_edges));
}

// A long edge can pass under a ridge although both its ends have left the mesh.
void SurfaceSearch::find_snags(const Substep& s) {
  for (const auto& [pair, nearest, gap, thickness, friction, restitution] : near_) {
    if (pair.points[0] < s.particles.count) continue;
    const glm::vec3 on_body = -relative(pair, glm::min(nearest.weights, 0.0F), points.position);
    const glm::vec3 beyond = on_body + (nearest.distance + thickness) * nearest.normal;
    const auto snags = [&, body = s.particles.source[pair.points[3]]](const PlacedCollider& placed) {
      return placed.queries != nullptr &&
             placed.queries->is_behind(body, placed.to_local(on_body), placed.to_local(beyond));
    };
    if (std::ranges::any_of(colliders_, snags))
      snagged_.insert(snagged_.end(), pair.points.begin() + (pair.with_triangle ? 1 : 2), pair.points.end());
  }
  std::ranges::sort(snagged_);
}

void SurfaceSearch::drop_snags(const Substep& s, std::vector<NearPair>& found) const {
  if (snagged_.empty()) return;
  std::erase_if(found, [&](const NearPair& near) {
    return near.pair.points[0] >= s.particles.count &&
           std::ranges::all_of(std::span(near.pair.points).last(2),
                               [&](Index point) { return std::ranges::binary_search(snagged_, point); });
  });
}

// What is attached to another soft body does not meet it.
void SurfaceSearch::drop_glued(const Substep& s, std::vector<NearPair>& found) const {
  if (glued.empty()) return;
  std::erase_if(found, [&](const NearPair& near) {
    const auto& all = near.pair.points;
    return std::ranges::max(all) < s.particles.count &&
           std::ranges::any_of(
               all,
               [&](Index point) {
                 return std::ranges::any_of(std::array{all[0], all[3]}, [&](Index other) {
                   return std::ranges::binary_search(glued, std::array<Index, 2>{point, s.particles.source[other]});
                 });
               });
  });
}

void SurfaceSearch::search(const ContactQuery& query, std::vector<NearPair>& found) {
  const Substep& s = query.s;
  search_.find(query, proxies_, meshes_, found);
  for (const PlacedCollider& placed : colliders_) {
    if (placed.queries == nullptr || !placed.queries->has_exits()) continue;
    // A collider's edges would bar the way of what is leaving it.
    std::erase_if(found, [&](const NearPair& near) {
      return near.pair.points[0] >= s.particles.count &&
             std::ranges::any_of(near.pair.points, [&](Index point) { return placed.queries->is_leaving(point); });
    });
  }
  drop_snags(s, found);
  drop_glued(s, found);
  const Passing& passing = *passing_;
  if (passing.empty()) return;
  std::erase_if(found, [&](const NearPair& near) {
    const auto& all = near.pair.points;
    if (std::ranges::max(all) >= passing.size()) return false;
    const auto passes = [&](std::span<const Index> side, Index opposite) {
      return std::ranges::any_of(side, [&](Index point) { return passing[point] == s.particles.source[opposite]; });
    };
    const std::size_t split = near.pair.with_triangle ? 1 : 2;
    return passes(std::span(all).first(split), all[3]) && passes(std::span(all).subspan(split), all[0]);
  });
}

void SurfaceSearch::begin_frame() {
  starts_frame_ = true;
  interval_.begin_frame();
}

bool SurfaceSearch::begin_substep(const Substep& s, std::span<const PlacedCollider> colliders, const Passing& passing) {
  passing_ = &passing;
  colliders_ = colliders;
  const Patches& patches = search_.patches_of(s.model);
  gather_proxies(s, colliders, patches.coarseness, points, proxies_, rolling);
  meshes_.resize(std::ranges::count_if(colliders, [](const PlacedCollider& placed) { return placed.mesh != nullptr; }));
  auto mesh = meshes_.begin();
  for (const PlacedCollider& placed : colliders) {
    if (placed.mesh == nullptr) continue;
    mesh++->place(placed, patches, points);
    points.end_collider(*placed.collider, s.particles.count);
  }
  typical_edge_ = patches.typical_edge;
  if (starts_frame_ || !interval_.advance(points)) return false;
  strayed_ = straying_;
  const float allowed = interval_.margin() + tuning::contact_margin * patches.least_thickness;
  return strayed_ < allowed && interval_.straying(*s.model.topology, points) < allowed;
}

void SurfaceSearch::find(const Substep& s) {
  interval_.begin(s, points, typical_edge_);
  strayed_ = 0;
  if (starts_frame_) snagged_.clear();
  search({s, paths(), tuning::search_factor, interval_.margin(), interval_.substeps()}, near_);
  if (interval_.substeps() > 1)
    interval_.cut_short(1 / turning(near_, paths(), search_.patches_of(s.model).least_thickness));
  if (!std::exchange(starts_frame_, false) || meshes_.empty()) return;
  find_snags(s);
  drop_snags(s, near_);
}

void SurfaceSearch::find_threats(const Substep& s, std::vector<NearPair>& threats) {
  const ContactQuery query{s, points, tuning::last_gap};
  const float leeway =
      interval_.margin() + (tuning::search_factor - tuning::last_gap) * search_.patches_of(s.model).least_thickness;
  straying_ = interval_.straying(*s.model.topology, points);
  if (!(straying_ < leeway)) return search(query, threats);
  NarrowPhase narrow_phase(query, threats_);
  const float before = interval_.before();
  const float after = interval_.after();
  for (const NearPair& near : near_) {
    // Along the paths, its gap stays above the line between the two that are known.
    const float closing = near.nearest.distance - near.gap;
    const float closed = std::max(before * closing + strayed_, after * closing + straying_);
    if (near.nearest.distance - closed < tuning::last_gap * near.thickness)
      narrow_phase.add(near.pair, {near.thickness, {near.friction, near.restitution}});
  }
  threats.clear();
  for (const std::size_t kind : {0, 1}) {
    narrow_phase.flush(kind);
    threats.insert(threats.end(), threats_[kind].begin(), threats_[kind].end());
  }
}

}  // namespace wobble
