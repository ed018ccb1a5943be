#include "sim/liquid/walls.h"

#include "sim/liquid/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/liquid/walls.cpp"
#include <hwy/foreach_target.h>

#include "sim/collision/narrowphase/sweep-inl.h"
#include "sim/liquid/wall_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// A solve may still carry a particle this far toward a wall.
inline constexpr float wall_margin = 0.1F;

// One vector's worth of particles. Lengths are in m.
struct WallSearch {
  const WallQuery& query;
  Aligned<Wall>& walls;
  std::size_t begin;  // Where this slice's walls begin.
  Index slice;
  Mask live;
  Vec start, path;

  HWY_INLINE Real horizon(const Vec& own_move) const {
    return select(live, (kernel::wall_range + wall_margin) * query.support + length(path - own_move), 0.0F);
  }

  // Null if no particle is near.
  HWY_INLINE Wall* add(Mask found, const Surface& surface, const Vec& own_move) const {
    const Real distance = (surface.distance + dot(surface.normal, path - own_move)) * (1 / query.support);
    const Mask near = found & (distance < kernel::wall_range + wall_margin);
    if (!any(near)) return nullptr;
    const Vec normal = select(near, surface.normal, zero_vector());
    Real weight = select(near, 1.0F, 0.0F);
    // Of two walls in one plane, the nearer stands for both.
    for (Wall& other : std::span(walls).subspan(begin)) {
      const Real distinct = clamp(2.25F - 2.5F * dot(normal, lanes_of(other.normal)), 0.0F, 1.0F);
      const Mask nearer = distance < lanes_of(other.distance);
      keep(select(nearer, distinct, 1.0F) * lanes_of(other.weight), other.weight);
      weight = select(nearer, 1.0F, distinct) * weight;
    }
    Wall& wall = walls.emplace_back();
    keep(normal, wall.normal);
    keep(select(near, distance, 1.0F), wall.distance);
    keep(weight, wall.weight);
    wall.slice = slice;
    return &wall;
  }
};

// In a corner of a mesh, the second face counts too.
HWY_NOINLINE Surface second_face(const PlacedCollider& placed, const Vec& local, Real horizon, const Surface& first) {
  auto places = entries_of(local, horizon);
  const auto touches = entries_of(first.normal, first.distance);
  for (std::size_t k = 0; k < lane_count; ++k) {
    if (!(touches[k].w < places[k].w)) continue;
    const MeshQueries::Faces faces = placed.queries->faces_near({no_index, xyz(places[k]), places[k].w, placed.phase});
    if (faces.count > 1) places[k] = {faces.all[1].normal, faces.all[1].distance};
  }
  return {fourth_of(load(places.data())), load_vector(places.data())};
}

HWY_INLINE void add_collider(const WallSearch& search, const PlacedCollider& placed) {
  const Collider& collider = *placed.collider;
  const Vec arm = search.start - broadcast(placed.origin);
  Vec carried = broadcast(placed.shift);
  if (collider.motion.turn) carried = carried + transform(placed.swing, arm);
  const auto add = [&](Mask found, const Surface& surface) HWY_ATTR {
    Wall* wall = search.add(found, surface, search.query.fraction * carried);
    if (wall == nullptr) return;
    keep(select(found, (1 / search.query.support) * carried, zero_vector()), wall->carried);
    wall->rigid = no_index;
    wall->collider = search.query.metered ? static_cast<Index>(&placed - search.query.colliders.data()) : no_index;
    if (search.query.metered) keep(select(found, (1 / search.query.support) * arm, zero_vector()), wall->arm);
    wall->load = 0;
    wall->grips = collider.friction > 0;
  };
  if (collider.shape == Shape::plane)
    return add(search.live, {dot(arm, broadcast(placed.axes[1])), broadcast(placed.axes[1])});
  const Vec local = transform(glm::transpose(placed.axes), arm);
  if (collider.shape != Shape::mesh) {
    const Surface surface = local_surface(collider, local);
    return add(search.live, {surface.distance, transform(placed.axes, surface.normal)});
  }
  const Real horizon = search.horizon(carried);
  Vec own = zero_vector();
  const Surface nearest = mesh_surface(placed, no_index, local, horizon, &own);
  if (!any(nearest.distance < horizon)) return;
  carried = carried + transform(placed.axes, own);
  for (const Surface& face : {nearest, second_face(placed, local, horizon, nearest)})
    add(face.distance < horizon, {face.distance, transform(placed.axes, face.normal)});
}

// Lane by lane, for those with a horizon.
HWY_NOINLINE Surface rigid_surface(const RigidState& rigid, const Vec& start, Real horizon) {
  auto places = entries_of(start, horizon);
  for (glm::vec4& place : places) {
    if (!(place.w > 0)) continue;
    const auto [distance, normal] = rigid.body->surface_near(rigid.pose, xyz(place), place.w);
    place = {normal, distance};
  }
  return {fourth_of(load(places.data())), load_vector(places.data())};
}

HWY_INLINE void add_rigid(const WallSearch& search, Index index) {
  const WallQuery& query = search.query;
  const RigidState& rigid = query.rigids[index];
  const Convex& convex = rigid.body->convex;
  const glm::mat3 axes = rigid.pose.axes;
  const Vec arm = search.start - broadcast(rigid.pose.centre);
  const Vec own_move = move_at({query.support * query.moves[index].shift, query.moves[index].turn}, arm);
  Real horizon = search.horizon(own_move);
  Surface surface = box_surface(transform(glm::transpose(axes), arm), convex.half_size + convex.radius);
  horizon = select(surface.distance < horizon, horizon, 0.0F);
  if (!any(horizon > 0.0F)) return;
  surface = convex.kind == ConvexKind::box && rigid.body->is_convex()
                ? Surface{surface.distance, transform(axes, surface.normal)}
                : rigid_surface(rigid, search.start, horizon);
  const Mask found = (horizon > 0.0F) & (surface.distance < horizon);
  Wall* wall = search.add(found, surface, own_move);
  if (wall == nullptr) return;
  keep(select(found, (1 / query.support) * arm, zero_vector()), wall->arm);
  wall->rigid = index;
  wall->collider = no_index;
  wall->load = query.loads[index];
  wall->grips = query.sources[query.particles->source[rigid.centre]].friction > 0;
}

void find_chunk_walls(const WallQuery& query, Range range, const Field& starts, const Field& points,
                      Aligned<Wall>& walls) {
  walls.clear();
  constexpr std::size_t group = 64;  // particles, which share one look at each rigid body
  std::array<Index, 64> near{};
  for (std::size_t first = range.begin; first < range.end; first += group) {
    const std::size_t end = std::min(first + group, range.end);
    Box box;
    for (std::size_t i = first; i < end && !query.rigids.empty(); ++i) {
      box.include(query.support * four(starts[i]));
      box.include(query.support * four(points[i]));
    }
    const auto reaches = [&](Index index) {
      const RigidMove& move = query.moves[index];
      const float radius = static_cast<float>(query.rigids[index].body->outer_radius) +
                           query.support * (kernel::wall_range + wall_margin + glm::length(move.shift));
      return query.loads[index] >= 0 && box.squared_distance(query.rigids[index].pose.centre) < radius * radius;
    };
    // The bodies beyond what that list holds are looked at by each slice.
    std::size_t listed = 0;
    Index unlisted = 0;
    for (; unlisted < query.rigids.size() && listed < near.size(); ++unlisted) {
      if (reaches(unlisted)) near[listed++] = unlisted;
    }
    for (std::size_t i = first; i < end; i += lane_count) {
      const Vec start = load_vector(&starts[i]);
      const WallSearch search{query,
                              walls,
                              walls.size(),
                              static_cast<Index>((i - range.begin) / lane_count),
                              mask_of((1U << std::min(lane_count, end - i)) - 1),
                              query.support * start,
                              query.support * (load_vector(&points[i]) - start)};
      for (const PlacedCollider& placed : query.colliders) add_collider(search, placed);
      for (const Index index : std::span(near).first(listed)) add_rigid(search, index);
      for (Index index = unlisted; index < query.rigids.size(); ++index) {
        if (reaches(index)) add_rigid(search, index);
      }
    }
  }
}

void shift_chunk_walls(Range range, const Field& move, std::span<const RigidMove> rigids, Aligned<Wall>& walls) {
  for (Wall& wall : walls) {
    Vec path = load_vector(&move[range.begin + wall.slice * lane_count]);
    if (wall.rigid != no_index) path = path - move_at(rigids[wall.rigid], lanes_of(wall.arm));
    keep(lanes_of(wall.distance) + dot(lanes_of(wall.normal), path), wall.distance);
  }
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(find_chunk_walls);
HWY_EXPORT(shift_chunk_walls);

void shift_walls(Range range, const Field& move, std::span<const RigidMove> rigids, Aligned<Wall>& walls) {
  HWY_DYNAMIC_DISPATCH(shift_chunk_walls)(range, move, rigids, walls);
}

void find_walls(const WallQuery& query, Range range, const Field& starts, const Field& points, Aligned<Wall>& walls) {
  HWY_DYNAMIC_DISPATCH(find_chunk_walls)(query, range, starts, points, walls);
}

}  // namespace wobble
#endif
