// XPBD along whole chains of springs, a chain an invocation. sim/kernels/chain_projection.cpp explains each part.
#include "element_array.glsl"
#include "compliance.glsl"
INPUT(vec4, position);
ARRAY(vec4, offset);
#for_each_element "element.glsl"

// A particle, and the link that leads to it.
struct Node {
  vec3 normal;
  float span;
  vec3 move;
  float inverse_mass;
  vec3 shift;
  float tension;
  float ratio, value, start, slack;
};
ARRAY(Node, nodes);
uniform uint bundle_start;  // In `elements`: each bundle's first batch, and then the end of the last.
uniform uint most_retries;
uniform bool expects;

uint first_lane, first_node, links;
bool taut = false;

#define NODE(k) nodes[first_node + (k) * batch_width]
uint lane_of(uint k) { return first_lane + (k - 1u) * batch_width; }
uint link_word(uint k, int row) { return word_at(address_of(lane_of(k), 3u), row); }
uint particle_at(uint k) { return k == 0u ? link_word(1u, 0) : link_word(k, 1); }
float rest_length(uint k) { return uintBitsToFloat(link_word(k, 2)); }
float inverse_effective_mass(uint k) { return NODE(k - 1u).inverse_mass + NODE(k).inverse_mass; }
bool is_taut(uint k, float multiplier) { return -multiplier * inverse_effective_mass(k) > 0.25 * rest_length(k); }

// Returns the numerator of XPBD's equation less λ, for a link whose ends have moved apart by `move`.
float evaluate_link(uint k, vec3 edge, vec3 move, out vec3 normal, out float span) {
  float value;
  vec3 gradient[1];
  OWN(evaluate)(vec3[1](edge), float[1](rest_length(k)), vec4(0), value, gradient);
  normal = gradient[0];
  span = value + rest_length(k);
  if (has_drift) move -= drift[particle_at(k)].xyz - drift[particle_at(k - 1u)].xyz;
  return stiffness * value + damping * dot(normal, move);
}

void read_chain(bool recalls) {
  for (uint k = 1u; k <= links; ++k) {
    OWN(Element) link = OWN(read_element)(address_of(lane_of(k), 3u));
    if (k == 1u) NODE(0u).inverse_mass = link.inverse_masses[0];
    NODE(k).inverse_mass = link.inverse_masses[1];
    NODE(k).normal = link.edges[0];
    NODE(k).move = link.moves[0];
    float start = has_multipliers ? multipliers[lane_of(k)] : 0.0;
    NODE(k).start = start;
    if (!recalls) continue;
    bool was_taut = expects && is_taut(k, start);
    taut = taut || was_taut;
    NODE(k).tension = was_taut ? -start : 0.0;
    NODE(k).slack = was_taut ? 0.0 : start;
  }
}

void pull_taut_links() {
  NODE(0u).ratio = 0.0;
  NODE(0u).shift = vec3(0);
  for (uint k = 1u; k <= links; ++k) {
    float value = NODE(k).tension * safe_inverse(max(length(NODE(k).normal), rest_length(k)));
    float before = value * NODE(k - 1u).inverse_mass;
    float after = value * NODE(k).inverse_mass;
    float pivot = 1.0 / ((1.0 + before + after) - before * NODE(k - 1u).ratio);
    NODE(k).value = value;
    NODE(k).ratio = after * pivot;
    NODE(k).shift = pivot * (value * NODE(k).normal + before * NODE(k - 1u).shift);
  }
  vec3 impulse = NODE(links).shift;
  vec3 shift = -NODE(links).inverse_mass * impulse;
  for (uint k = links; k > 0u; --k) {
    vec3 before = NODE(k - 1u).shift + NODE(k - 1u).ratio * impulse;
    vec3 near_shift = NODE(k - 1u).inverse_mass * (impulse - before);
    NODE(k).shift = shift;
    NODE(k).normal += shift - near_shift;
    NODE(k).move += shift - near_shift;
    shift = near_shift;
    impulse = before;
  }
  NODE(0u).shift = shift;
}

void eliminate() {
  float gain = stiffness + damping;
  float value = 0.0;
  float pivot = 0.0;
  vec3 last_normal = vec3(0);
  for (uint k = 1u; k <= links; ++k) {
    vec3 normal;
    float span;
    float force = evaluate_link(k, NODE(k).normal, NODE(k).move, normal, span);
    if (taut) NODE(k).start = NODE(k).slack - NODE(k).value * span;
    float coupling = -gain * NODE(k - 1u).inverse_mass * dot(normal, last_normal);
    float ratio = coupling * pivot;
    precise float diagonal = 1.000004 * gain * inverse_effective_mass(k) + 1.0 - coupling * ratio;
    pivot = 1.0 / diagonal;
    value = (-force - NODE(k).start - coupling * value) * pivot;
    NODE(k - 1u).ratio = ratio;
    NODE(k).value = value;
    NODE(k).span = span;
    NODE(k).normal = last_normal = normal;
  }
  NODE(links).ratio = 0.0;
}

// Returns the overload.
float substitute() {
  float value = 0.0;
  float overload = 1.0;
  for (uint k = links; k > 0u; --k) {
    NODE(k).value = value = NODE(k).value - NODE(k).ratio * value;
    float turn = distance(NODE(min(k + 1u, links)).normal, NODE(k).normal);
    float change = max(abs(value) - 0.5 * NODE(k).tension, abs(value) * min(turn, 1.0));
    overload = max(overload, 2.0 * change * inverse_effective_mass(k) / max(max(NODE(k).span, rest_length(k)), tiny));
  }
  return overload;
}

void pull(float fraction) {
  vec3 before = vec3(0);
  for (uint k = 1u; k <= links; ++k) {
    NODE(k).value *= fraction;
    vec3 impulse = NODE(k).value * NODE(k).normal;
    float given = NODE(k).slack;
    if (realigns && !is_taut(k, given)) impulse += given * NODE(k).normal - kept_force(force_row(lane_of(k), 0, 1));
    NODE(k - 1u).move = NODE(k - 1u).inverse_mass * (before - impulse);
    before = impulse;
  }
  NODE(links).move = NODE(links).inverse_mass * before;
}

void relax(uint first_link) {
  for (uint k = first_link; k <= links; k += 2u) {
    vec3 move = NODE(k).move - NODE(k - 1u).move;
    vec3 earlier = offset[particle_at(k)].xyz - offset[particle_at(k - 1u)].xyz;
    vec3 normal;
    float span;
    float residual = evaluate_link(k, NODE(k).span * NODE(k).normal + move, earlier + move, normal, span) + NODE(k).start + NODE(k).value;
    float change = -residual / ((stiffness + damping) * inverse_effective_mass(k) + 1.0);
    NODE(k).value += change;
    NODE(k - 1u).move -= change * NODE(k - 1u).inverse_mass * normal;
    NODE(k).move += change * NODE(k).inverse_mass * normal;
  }
}

// Returns the impulse that moves the particles at the next substep's start.
vec3 keep_multiplier(uint k) {
  float whole = NODE(k).start + NODE(k).value;
  bool stays_whole = is_taut(k, whole);
  float part = !carries ? whole : stays_whole ? 0.0 : carried_part(whole, inverse_effective_mass(k), NODE(k).span * NODE(k).span);
  if (has_forces) keep_force(force_row(lane_of(k), 0, 1), part * NODE(k).normal);
  multipliers[lane_of(k)] = stays_whole ? whole : part;
  return part * NODE(k).normal;
}

void write_chain() {
  vec3 after = vec3(0);
  for (uint k = links + 1u; k-- > 0u;) {
    vec3 impulse = vec3(0);
    if (k > 0u && has_multipliers) impulse = keep_multiplier(k);
    offset[particle_at(k)].xyz += NODE(k).move + (taut ? NODE(k).shift : vec3(0));
    if (carries) carried[particle_at(k)].xyz += NODE(k).inverse_mass * (impulse - after);
    after = impulse;
  }
}

void run(uint chain) {
  uint bundle = chain / batch_width;
  uint first_batch = elements[bundle_start + bundle];
  uint longest = elements[bundle_start + bundle + 1u] - first_batch;
  first_lane = first_batch * batch_width + chain % batch_width;
  first_node = first_lane + bundle * batch_width;
  links = 0u;
  while (links < longest && link_word(links + 1u, 0) != no_index) ++links;
  if (links == 0u) return;

  float overload;
  for (uint retry = 0u;; ++retry) {
    read_chain(retry == 0u);
    if (taut) pull_taut_links();
    eliminate();
    overload = substitute();
    if (!expects || retry == most_retries || !(overload > 1.0)) break;
    for (uint k = 1u; k <= links; ++k) NODE(k).tension = max(NODE(k).slack - NODE(k).start - NODE(k).value, 0.0);
    taut = true;
  }
  pull(1.0 / overload);
  if (overload > 1.0) {
    relax(1u);
    relax(2u);
  }
  write_chain();
}
