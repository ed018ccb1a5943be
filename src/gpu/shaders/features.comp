// One colour of triangles, or of a rope's segments, against what can reach between their particles: a sphere, a
// capsule, the corners and edges of a box, and a bowl's rim. Each contact gets one pass after those of the particles.
#include "element_array.glsl"
#include "traits.glsl"
#include "colliders.glsl"
INPUT(vec4, position);
ARRAY(vec4, displacement);
ARRAY(vec4, next_velocity);

uniform float coarseness;  // m, as on the processor

// By corner, in the collider's frame. A segment has its second end twice.
mat3 places, moves, flights;
vec3 inverse_masses;
float thickness, reach;  // m: the body's radius, and how far it gets from its first corner
bool touched;

// The fractions along two segments at which they are nearest.
vec2 nearest_on_segments(vec3 between, vec3 u, vec3 v) {
  float uu = dot(u, u), uv = dot(u, v), vv = dot(v, v), ub = dot(u, between), vb = dot(v, between);
  float determinant = uu * vv - uv * uv;
  float s = determinant > 1e-6 * uu * vv ? clamp((ub * vv - vb * uv) / determinant, 0.0, 1.0) : 0.5;
  float t = clamp((s * uv - vb) / max(vv, tiny * tiny), 0.0, 1.0);
  return vec2(clamp((ub + t * uv) / max(uu, tiny * tiny), 0.0, 1.0), t);
}

// The corners' weights at the nearest place on one side, and the line to there from the segment.
vec3 nearest_on_side(mat3 corners, int side, vec3 from, vec3 to, out vec3 line) {
  vec3 start = vec3(equal(ivec3(side), ivec3(0, 1, 2)));
  vec3 end = start.zxy;
  vec2 along = nearest_on_segments(from - corners * start, corners * (end - start), to - from);
  vec3 weights = mix(start, end, along.x);
  line = corners * weights - mix(from, to, along.y);
  return weights;
}

// The same for a point and the whole triangle.
vec3 nearest_on_triangle(mat3 corners, vec3 point, out vec3 line) {
  vec3 u = corners[1] - corners[0], v = corners[2] - corners[0], between = point - corners[0];
  vec3 normal = cross(u, v);
  vec3 weights = vec3(0, dot(cross(between, v), normal), dot(cross(u, between), normal)) / max(squared(normal), tiny * tiny);
  weights.x = 1.0 - weights.y - weights.z;
  line = corners * weights - point;
  if (all(greaterThan(weights, vec3(0)))) return weights;
  line = vec3(1e15);
  for (int side = 0; side < 3; ++side) {
    vec3 other_line;
    vec3 other = nearest_on_side(corners, side, point, point, other_line);
    if (squared(other_line) < squared(line)) weights = other, line = other_line;
  }
  return weights;
}

void push_out(inout mat3 field, vec3 weights, vec3 n, float goal, float friction) {
  vec3 motion = field * weights;
  float push = max(goal - dot(motion, n), 0.0);
  vec3 slip = motion - dot(motion, n) * n;
  vec3 change = push * n - min(friction * push * safe_inverse(length(slip)), 1.0) * slip;
  field += outerProduct(change, weights * inverse_masses * safe_inverse(dot(weights * weights, inverse_masses)));
}

// `side` is -1 for a point against the whole triangle.
void meet(int side, vec3 from, vec3 to, float radius, float friction) {
  float time = 0.0, gap, opening;
  vec3 weights, n;
  for (int advance = 0; advance < 4; ++advance) {
    vec3 line;
    mat3 corners = places + time * moves;
    weights = side < 0 ? nearest_on_triangle(corners, from, line) : nearest_on_side(corners, side, from, to, line);
    n = direction(line);
    opening = dot(moves * weights, n);
    float left = length(line) - radius - thickness;
    gap = left - time * opening;
    if (gap + opening >= 0.0 || length(line) < 1e-8) return;
    if (left < 0.01 * (radius + thickness)) break;
    time -= left / opening;
  }
  // A corner has its own contact.
  if (max(weights.x, max(weights.y, weights.z)) > 0.9999) return;
  touched = true;
  push_out(moves, weights, n, min(-gap, 0.0), friction);
  push_out(flights, weights, n, min(-gap, 0.0), friction);
  if (gap < 0.0) push_out(moves, weights, n, correction_of(-gap, correction_deceleration), 0.0);
}

// Of the collider's features: a segment, with round ends.
const int bowl_sides = 48;
void feature_of(uint c, int number, out vec3 from, out vec3 to) {
  vec3 half_size = colliders[c].half_size;
  uint shape = colliders[c].shape;
  from = to = vec3(0);
  if (shape == Shape_capsule) {
    from = number == 1 ? half_size : -half_size;
    to = number == 0 ? from : half_size;
  } else if (shape == Shape_box) {
    // Each corner, and then its edges toward the upper sides.
    from = to = half_size * (2.0 * vec3(ivec3(number >> 2, number >> 3, number >> 4) & 1) - 1.0);
    to = mix(to, half_size, equal(ivec3(number & 3), ivec3(1, 2, 3)));
  } else if (shape == Shape_bowl) {
    vec2 angles = 2.0 * pi / float(bowl_sides) * vec2(number / 2, (number + 1) / 2) - pi;
    from = colliders[c].radius * vec3(cos(angles.x), 0, sin(angles.x));
    to = number % 2 == 0 ? from : colliders[c].radius * vec3(cos(angles.y), 0, sin(angles.y));
  }
}

void meet_collider(uint c) {
  uint shape = colliders[c].shape;
  float radius = shape == Shape_bowl ? 0.0 : colliders[c].radius;
  int features = shape == Shape_sphere ? 1 : shape == Shape_capsule ? 3 : shape == Shape_box ? 32 : 2 * bowl_sides;
  for (int number = 0; number < features; ++number) {
    vec3 from, to;
    feature_of(c, number, from, to);
    if (shape == Shape_box && (number & 3) != 0 && from == to) continue;
    float along = clamp(dot(places[0] - from, to - from) / max(squared(to - from), tiny * tiny), 0.0, 1.0);
    if (distance(places[0], mix(from, to, along)) > radius + reach) continue;
    bool whole = CORNERS == 3 && from == to;
    for (int side = whole ? -1 : 0; side < (whole ? 0 : CORNERS == 3 ? 3 : 1); ++side) meet(side, from, to, radius, colliders[c].friction);
  }
}

void run(uint lane) {
  uint address = address_of(lane, 3u);
  uvec3 corners = uvec3(word_at(address, 0), word_at(address, 1), word_at(address, CORNERS - 1));
  if (corners.x == no_index) return;
  mat3 world;
  for (int k = 0; k < 3; ++k) world[k] = position[corners[k]].xyz, inverse_masses[k] = position[corners[k]].w;
  float longest = max(distance(world[0], world[1]), max(distance(world[1], world[2]), distance(world[2], world[0])));
  thickness = max(min(traits[corners.x].radius, traits[corners.y].radius), 0.01 * longest);

  for (uint c = 0u; c < collider_count; ++c) {
    uint shape = colliders[c].shape;
    bool smooth_enough = shape != Shape_bowl && colliders[c].radius > coarseness;
    if (shape == Shape_plane || shape == Shape_terrain || smooth_enough) continue;
    mat3 axes = colliders[c].axes;
    float travel = 0.0;
    for (int k = 0; k < 3; ++k) {
      places[k] = (world[k] - colliders[c].origin) * axes;
      moves[k] = (displacement[corners[k]].xyz - move_of(c, world[k])) * axes;
      flights[k] = (h * next_velocity[corners[k]].xyz - move_of(c, world[k])) * axes;
      travel = max(travel, length(moves[k]));
    }
    reach = longest + thickness + travel;
    if (!(local_surface(c, places[0]).w < reach)) continue;
    touched = false;
    meet_collider(c);
    if (!touched) continue;
    // Written whole, and not as a change: under Mesa 25 a copy of a matrix, read by a loop's index, follows its original.
    for (int k = 0; k < CORNERS; ++k) {
      if (inverse_masses[k] == 0.0) continue;
      vec3 carried = move_of(c, world[k]);
      displacement[corners[k]].xyz = axes * moves[k] + carried;
      next_velocity[corners[k]].xyz = (axes * flights[k] + carried) / h;
    }
  }
}
