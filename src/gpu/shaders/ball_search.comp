// Finds the pairs of balls in each substep, as in sim/collision/detection/sphere_contacts.cpp.

#if defined(BOUNDS)
#include "traits.glsl"
INPUT(vec4, position);
INPUT(vec4, displacement);
ARRAY(vec4, bounds);
ARRAY(uint, status);

void run(uint i) {
  Traits own = traits[i];
  float radius = 1.1 * own.radius + 0.55 * length(displacement[i].xyz);
  bool listed = has(own, flag_loose) && has(own, flag_collides | flag_self_collision) && !has(own, flag_tracer) && radius < 1e15;
  bounds[i] = vec4(position[i].xyz + 0.5 * displacement[i].xyz, listed ? radius : 0.0);
  if (listed && floatBitsToUint(radius) > status[status_largest_bound]) atomicMax(status[status_largest_bound], floatBitsToUint(radius));
}

#elif defined(LIST)
#include "traits.glsl"
#include "grid.glsl"
#include "pairs.glsl"
INPUT(vec4, rest_position);

bool may_touch(uint i, uint j) {
  precise vec3 line = bounds[i].xyz - bounds[j].xyz;
  precise float range = bounds[i].w + bounds[j].w;
  if (i == j || !(squared(line) < range * range)) return false;
  Traits a = traits[i], b = traits[j];
  if (has(a, b.flags & (flag_driven | flag_liquid))) return false;
  if (a.source != b.source) return has(a, b.flags & flag_collides);
  if (!has(a, flag_self_collision)) return false;
  if (!has(a, flag_connected)) return true;
  return distance(rest_position[i].xyz, rest_position[j].xyz) > 1.01 * (a.radius + b.radius);
}

void run(uint i) {
  uint size = 0u;
  if (bounds[i].w > 0.0) FOR_EACH_CANDIDATE(bounds[i].xyz, if (may_touch(i, j)) ++size)
  uvec2 span = allot(size, status_most_pairs);
  spans[i] = uvec4(span, spans[i].xy);
  uint k = span.x;
  if (span.y > 0u) FOR_EACH_CANDIDATE(bounds[i].xyz, if (may_touch(i, j) && k < span.x + span.y) pairs[k++].other = j)
}

#else
#include "pairs.glsl"
struct Memory {
  vec3 impulse;
  uint other;
  vec3 torque;
};
ARRAY(Memory, memories);

#if defined(MEASURE)
#include "traits.glsl"
#include "colliders.glsl"
INPUT(vec4, position);
INPUT(vec4, displacement);
ARRAY(uint, status);

// Where two spheres first touch along their path, or their line of centres at the end if they do not.
vec3 swept_line(vec3 start, vec3 path, float radius_sum) {
  float closing = -dot(start, path);
  float discriminant = closing * closing - squared(path) * (squared(start) - radius_sum * radius_sum);
  float time = max(closing - sqrt(max(discriminant, 0.0)), 0.0) * safe_inverse(squared(path));
  return start + (closing > 0.0 && discriminant > 0.0 ? min(time, 1.0) : 1.0) * path;
}

void run(uint i) {
  if (max(spans[i].y, spans[i].w) > most_pairs_each) atomicOr(status[status_crowded], 1u);
  uint old = spans[i].z, old_end = old + (spans[i].y > most_pairs_each ? 0u : min(spans[i].w, most_pairs_each));
  FOR_EACH_PAIR(i, k) {
    uint j = pairs[k].other;
    precise vec3 start = position[i].xyz - position[j].xyz;
    precise vec3 path = displacement[i].xyz - displacement[j].xyz;
    precise float radius_sum = traits[i].radius + traits[j].radius;
    float overlap = radius_sum - length(start);
    vec3 n = direction(overlap < 0.0 && squared(path) > 1e-4 * radius_sum * radius_sum ? swept_line(start, path, radius_sum) : start);
    if (!(length(start) > 1e-12)) n = (i < j ? 1.0 : -1.0) * vec3(0.6, 0.64, 0.48);
    float slop = tolerance_slop * min(traits[i].radius, traits[j].radius);
    vec3 impulse = vec3(0), torque = vec3(0);
    for (uint m = old; m < old_end; ++m) {
      if (memories[m].other == j) impulse = memories[m].impulse, torque = memories[m].torque;
    }
    pairs[k] = Pair(n, min(radius_sum - dot(start, n), 0.0), impulse, overlap > slop ? correction_of(overlap - 0.5 * slop, tuning_least_weight) : 0.0, impulse, j, torque, torque);
    if (overlap > slop && status[status_overlap] != substep + 1u) atomicMax(status[status_overlap], substep + 1u);
  }
}

#elif defined(REMEMBER)
void run(uint i) {
  FOR_EACH_PAIR(i, k) memories[k] = Memory(pairs[k].ahead, pairs[k].other, pairs[k].torque_ahead);
}
#endif
#endif
