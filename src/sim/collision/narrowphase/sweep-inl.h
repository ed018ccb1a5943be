// Where the paths of particles meet a collider.
#if defined(WOBBLE_SWEEP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef WOBBLE_SWEEP_INL_H
#undef WOBBLE_SWEEP_INL_H
#else
#define WOBBLE_SWEEP_INL_H
#endif

#include <bit>

#include "sim/collision/narrowphase/mesh_queries.h"
#include "sim/collision/narrowphase/signed_distance-inl.h"
#include "sim/model/tolerance.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

inline constexpr int most_advances = 48;
inline constexpr float few_ulps = 4e-7F;

HWY_INLINE Vec transform(const glm::mat3& m, const Vec& v) {
  return v.x * broadcast(m[0]) + v.y * broadcast(m[1]) + v.z * broadcast(m[2]);
}

// One vector's worth of particles.
struct Movers {
  Mask free;
  Vec position;
  Real radius;
  Vec displacement;
  Index first = no_index;  // The first one's number, if they have numbers.
  // 1 for a liquid's particles. Pressure keeps them off, so they have a contact only where their core hits.
  Real liquid = 0.0F;
};

struct Sweep {
  Mask hits;
  Mask near;        // It hits, or would if it went a little further.
  Real time;        // As a fraction of the substep: of the hit, or of the last look at the surface.
  Vec normal;       // at that time
  Real gap;         // m, from the start to the tangent plane there
  Real overlap;     // m, at the start, beyond what rounding explains
  Real depth;       // m, the same with only the rounding along the normal, for a solve in double precision
  Vec carried;      // m, the move of the surface itself
  Vec start, path;  // m, in the collider's frame
};

HWY_INLINE std::array<glm::vec4, lane_count> entries_of(const Vec& vector, Real fourth) {
  std::array<glm::vec4, lane_count> entries;  // NOLINT: stored whole
  store(pack(vector, fourth), entries.data());
  return entries;
}

// Lane by lane, for those with a horizon. `moves` gets the surface's own move in the substep.
HWY_NOINLINE inline Surface mesh_surface(const PlacedCollider& placed, Index first, const Vec& p, Real horizon,
                                         Vec* moves = nullptr) {
  Mask looks = horizon > 0.0F;
  if (first != no_index) {
    const Packed ball = load(&placed.queries->clear_balls()[first]);
    const Real room = fourth_of(ball) - placed.phase * placed.mesh->longest_move();
    looks = looks & !(length(p - vector_of(ball)) + horizon < room);
  }
  if (!any(looks)) return {horizon, {0.0F, 1.0F, 0.0F}};
  auto points = entries_of(p, horizon);
  std::array<glm::vec4, lane_count> own{};
  for (std::uint32_t bits = bits_of(looks); bits != 0; bits &= bits - 1) {
    const auto k = static_cast<Index>(std::countr_zero(bits));
    const MeshQueries::Touch touch =
        placed.queries->nearest({first == no_index ? first : first + k, xyz(points[k]), points[k].w, placed.phase});
    points[k] = {touch.normal, touch.distance};
    own[k] = entry(placed.phase_step * touch.move);
  }
  if (moves != nullptr) *moves = load_vector(own.data());
  const Packed found = load(points.data());
  return {fourth_of(found), select(looks, vector_of(found), Vec{0.0F, 1.0F, 0.0F})};
}

HWY_INLINE Real sum_of_sizes(const Vec& v) { return abs(v.x) + abs(v.y) + abs(v.z); }

// A quick test that settles most cases: a plane that does not turn, and a path that ends farther from it than `margin`
// and its own length.
HWY_INLINE bool surely_clear(const PlacedCollider& placed, const Movers& movers, Real margin) {
  if (placed.collider->shape != Shape::plane || placed.collider->motion.turn) return false;
  const Vec normal = broadcast(placed.axes[1]);
  const Vec arm = movers.position - broadcast(placed.origin);
  const Vec path = movers.displacement - broadcast(placed.shift);
  const Real rounding = 2e-6F * (sum_of_sizes(arm) + placed.remoteness);
  return !any(movers.free &
              (dot(arm + path, normal) <
               movers.radius + (1.0F - movers.liquid) * (margin + 1.001F * sum_of_sizes(path)) + rounding));
}

// Conservative advancement: a convex shape lies behind its tangent plane, so it is safe to go as far as that plane.
// No speed can skip a surface. A path still undecided after the last advance counts as a hit.
//
// Other contacts may turn the path, so it is near if it ends within `margin` and its own length.
HWY_INLINE bool sweep(const PlacedCollider& placed, const Movers& movers, Real radius, Real margin, Sweep& result) {
  const Collider& collider = *placed.collider;
  const glm::mat3 inward = glm::transpose(placed.axes);
  const Vec arm = movers.position - broadcast(placed.origin);
  result.carried = broadcast(placed.shift);
  if (collider.motion.turn) result.carried = result.carried + transform(placed.swing, arm);
  const Vec start = result.start = transform(inward, arm);
  Vec path = transform(inward, movers.displacement - result.carried);
  Real travel = length(path);
  // A height above a plane is rounded only with the coordinates along its normal.
  const glm::vec3 weights = collider.shape == Shape::plane ? placed.axes[1] : glm::vec3(1);
  const Real slop =
      few_ulps * (sum_of_sizes(Vec{weights.x * arm.x, weights.y * arm.y, weights.z * arm.z}) + placed.remoteness);
  const std::optional<float> fraction = free_fraction(collider);

  // A shell has no inside, so only a particle's thickness tells which side it is on.
  if (collider.shape == Shape::bowl || collider.shape == Shape::mesh) radius = max(radius, 200.0F * slop);
  const bool is_mesh = collider.shape == Shape::mesh;
  const Real fastest = is_mesh ? travel + placed.phase_step * placed.mesh->longest_move() : travel;
  const Real horizon = select(movers.free, radius + 1.1F * (2.0F * fastest + margin + slop), 0.0F);
  Vec own = broadcast(glm::vec3(0));
  Surface surface = is_mesh ? mesh_surface(placed, movers.first, start, horizon, &own) : local_surface(collider, start);
  // Near one particle, an animated mesh moves as its nearest point does.
  if (collider.animation) {
    path = path - own;
    travel = length(path);
    result.carried = result.carried + transform(placed.axes, own);
  }
  result.path = path;
  margin = (1.0F - movers.liquid) * (margin + travel) + slop;
  Mask open = movers.free & (fraction.value_or(1) * surface.distance - radius < travel + margin);
  if (!any(open)) return false;
  result.near = open;
  result.hits = no_lanes();
  result.time = 0.0F;
  result.overlap = max(radius - surface.distance - slop, 0.0F);
  const Real sunk = radius - surface.distance;
  for (int advance = 0;; ++advance) {
    const Real gap = surface.distance - radius;
    const Mask touches = advance == most_advances ? open : open & (gap < slop);
    result.hits = result.hits | touches;
    Real ahead = gap * safe_inverse(-dot(surface.normal, path));
    if (fraction) ahead = min(ahead, max(*fraction * surface.distance, 1e-4F) * safe_inverse(travel));
    open = open & (!touches) & (result.time + ahead < 1.0F);
    if (!any(open)) break;
    result.time = select(open, result.time + ahead, result.time);
    const Vec place = start + result.time * path;
    // A look at a mesh is costly, and over a short path its tangent plane will do.
    const Mask looks = is_mesh ? open & (travel > tolerance::flat_path * radius) : open;
    const Real on_plane = surface.distance + select(open, ahead * dot(surface.normal, path), 0.0F);
    const Surface next = is_mesh ? mesh_surface(placed, movers.first, place, select(looks, horizon, 0.0F))
                                 : local_surface(collider, place);
    surface = {select(looks, next.distance, on_plane), select(looks, next.normal, surface.normal)};
  }
  const Real opening = dot(surface.normal, path);
  result.gap = surface.distance - radius - result.time * opening;
  result.near = result.near & (result.gap + opening < margin);
  result.normal = transform(placed.axes, surface.normal);
  const Vec& n = result.normal;
  result.depth = sunk - few_ulps * (sum_of_sizes({n.x * arm.x, n.y * arm.y, n.z * arm.z}) + placed.remoteness);
  return any(result.near);
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
