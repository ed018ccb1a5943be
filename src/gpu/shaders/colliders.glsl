// The colliders in this substep, as in sim/collision/narrowphase/signed_distance-inl.h and sweep-inl.h.
struct Collider {
  mat3 axes, swing;
  vec3 origin;
  float radius;
  vec3 shift;
  float remoteness;
  vec3 half_size;
  float free_fraction;  // 0 if it is convex
  float friction, viscous_friction, restitution;
  uint shape;
  uvec3 terrain;  // Its first node, its columns and its rows.
};
TABLE(Collider, colliders, most_colliders);
uniform uint collider_count;

// A surface is its normal, and then the distance to it.
vec4 from_point(vec3 away, float radius) {
  float size = length(away);
  return vec4(size > tiny ? away / size : vec3(0, 1, 0), size - radius);
}

vec4 box_surface(vec3 p, vec3 half_size) {
  vec3 beyond = abs(p) - half_size;
  float deepest = max(beyond.x, max(beyond.y, beyond.z));
  vec3 face = beyond.y >= deepest ? vec3(0, 1, 0) : beyond.x >= deepest ? vec3(1, 0, 0) : vec3(0, 0, 1);
  vec4 surface = deepest > tiny ? from_point(max(beyond, 0.0), 0.0) : vec4(face, deepest);
  return vec4(mix(surface.xyz, -surface.xyz, lessThan(p, vec3(0))), surface.w);
}

vec4 bowl_surface(vec3 p, float radius) {
  vec4 sphere = from_point(p, radius);
  vec3 level = vec3(p.x, 0, p.z);
  if (p.y < 0.0) return sphere.w > 0.0 ? sphere : -sphere;
  return from_point(p - radius * (length(level) > tiny ? direction(level) : vec3(1, 0, 0)), 0.0);
}

#ifdef TERRAIN
INPUT(vec4, heights);

vec4 terrain_surface(vec3 p, uvec3 terrain, vec3 half_size) {
  vec2 last = vec2(terrain.yz - 1u);
  vec2 place = clamp((p.xz + half_size.xz) * (last / (2.0 * half_size.xz)), vec2(0), last - 1e-3);
  uvec2 cell = min(uvec2(place), terrain.yz - 2u);
  vec2 part = place - vec2(cell);
  uint near = terrain.x + cell.y * terrain.y + cell.x;
  uint far = near + terrain.y;
  vec4 node = mix(mix(heights[near], heights[near + 1u], part.x), mix(heights[far], heights[far + 1u], part.x), part.y);
  vec3 up = direction(vec3(-node.y, 1, -node.z));
  vec4 walls = box_surface(vec3(p.x, 0, p.z), vec3(half_size.x, 1e9, half_size.z));
  return walls.w > (p.y - node.x) * up.y ? walls : vec4(up, (p.y - node.x) * up.y);
}
#endif

// In the collider's frame. Only the shapes that the scene has are compiled.
vec4 local_surface(uint c, vec3 p) {
  uint shape = colliders[c].shape;
  vec3 half_size = colliders[c].half_size;
#ifdef ROUND
  if (shape == Shape_sphere) return from_point(p, colliders[c].radius);
  if (shape == Shape_capsule) return from_point(vec3(p.x, p.y - clamp(p.y, -half_size.y, half_size.y), p.z), colliders[c].radius);
  if (shape == Shape_bowl) return bowl_surface(p, colliders[c].radius);
#endif
#ifdef BOX
  if (shape == Shape_box) return box_surface(p, half_size);
#endif
#ifdef TERRAIN
  if (shape == Shape_terrain) return terrain_surface(p, colliders[c].terrain, half_size);
#endif
  return vec4(0, 1, 0, p.y);
}

vec4 surface_near(uint c, vec3 point) {
  vec4 surface = local_surface(c, (point - colliders[c].origin) * colliders[c].axes);
  return vec4(colliders[c].axes * surface.xyz, surface.w);
}

vec3 move_of(uint c, vec3 point) { return colliders[c].shift + colliders[c].swing * (point - colliders[c].origin); }

// How much of an overlap this substep undoes.
uniform float correction_deceleration;
float correction_of(float overlap, float deceleration) { return min(overlap, h * sqrt(2.0 * deceleration * overlap)); }

struct Sweep {
  bool hits;
  float time, gap, overlap;
  vec3 normal, carried;
};

// Conservative advancement. Returns whether the path ends within `margin` and its own length, or for a liquid hits.
bool sweep(uint c, vec3 from, vec3 move, float radius, float margin, bool liquid, out Sweep result) {
  mat3 axes = colliders[c].axes;
  float fraction = colliders[c].free_fraction;
  vec3 arm = from - colliders[c].origin;
  vec3 start = arm * axes;
  result.carried = move_of(c, from);
  vec3 path = (move - result.carried) * axes;
  float travel = length(path);
  float slop = 4e-7 * (dot(abs(arm), vec3(1)) + colliders[c].remoteness);
  if (colliders[c].shape == Shape_bowl) radius = max(radius, 200.0 * slop);
  margin = (liquid ? 0.0 : margin + travel) + slop;
  vec4 surface = local_surface(c, start);
  if (!((fraction > 0.0 ? fraction : 1.0) * surface.w - radius < travel + margin)) return false;

  result.time = 0.0;
  result.overlap = max(radius - surface.w - slop, 0.0);
  for (int advance = 0;; ++advance) {
    result.hits = advance == 48 || surface.w - radius < slop;
    float ahead = (surface.w - radius) * safe_inverse(-dot(surface.xyz, path));
    if (fraction > 0.0) ahead = min(ahead, max(fraction * surface.w, 1e-4) * safe_inverse(travel));
    if (result.hits || !(result.time + ahead < 1.0)) break;
    result.time += ahead;
    surface = local_surface(c, start + result.time * path);
  }
  float opening = dot(surface.xyz, path);
  result.gap = surface.w - radius - result.time * opening;
  result.normal = axes * surface.xyz;
  return result.gap + opening < margin;
}
