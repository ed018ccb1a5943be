// One colour of one set of elements, a lane an invocation. No two of them share a particle.
#include "element_array.glsl"
INPUT(vec4, position);
ARRAY(vec4, offset);  // The projections correct it.
#for_each_element "element.glsl"
uniform vec4 drive;

OWN(Element) element;
float value;
vec3 gradient[EDGES];

// Returns whether the lane is live.
bool evaluate_lane(uint lane) {
  uint address = address_of(lane, uint(CORNERS + CONSTANTS));
  if (word_at(address, 0) == no_index) return false;
  element = OWN(read_element)(address);
  OWN(evaluate)(element.edges, element.rest, drive, value, gradient);
  return true;
}

float inverse_effective_mass_of(float inverse_masses[CORNERS]) {
  if (CORNERS == 2) return inverse_masses[0] + inverse_masses[1];
  float sum = 0.0;
  for (int k = 0; k < CORNERS; ++k) sum += inverse_masses[k] * squared(OWN(at_corner)(gradient, k));
  return sum;
}

// How fast C changes, if the particles move at `field`.
#define RATE_OF(field, rate) \
  for (int k = 1; k < CORNERS; ++k) \
    rate += dot(gradient[k - 1], field[element.particles[k]].xyz - (k + DIRECTORS < CORNERS ? field[element.particles[0]].xyz : vec3(0)))

#define SPREAD(field, scale, by_edge) \
  for (int k = 0; k < CORNERS; ++k) \
    field[element.particles[k]].xyz += scale * element.inverse_masses[k] * OWN(at_corner)(by_edge, k)

#if defined(FORCES)  // add_forces
INPUT(vec4, speed);
ARRAY(vec4, force);
uniform float stiffness, damping;

void run(uint lane) {
  if (!evaluate_lane(lane)) return;
  float rate = 0.0;
#if STRAINS > 1
  vec3 speeds[EDGES], viscous[EDGES];
  for (int k = 1; k < CORNERS; ++k) speeds[k - 1] = speed[element.particles[k]].xyz - speed[element.particles[0]].xyz;
  OWN(damper)(element.edges, element.rest, drive, speeds, viscous);
  for (int k = 0; k < CORNERS; ++k) force[element.particles[k]].xyz -= damping * OWN(at_corner)(viscous, k);
#else
  if (damping > 0.0) RATE_OF(speed, rate);
#endif
  float tension = stiffness * value + damping * rate;
  for (int k = 0; k < CORNERS; ++k) force[element.particles[k]].xyz -= tension * OWN(at_corner)(gradient, k);
}

#elif defined(COMPLIANT)  // project_compliant
#include "compliance.glsl"

float warm_start_of(float multiplier, float inverse_effective_mass) {
  float squared_scale = 0.0;
  for (int k = 0; k < EDGES; ++k) squared_scale += squared(gradient[k]) * squared(element.edges[k]);
  multiplier = carried_part(multiplier, inverse_effective_mass, squared_scale);
  float most = 0.5 * value * safe_inverse(inverse_effective_mass);
  return IS_NORM ? min(max(multiplier, -most), most) : multiplier;
}

// As projected() and compliant_force().
float compliant_force() {
#if STRAINS > 1
  if (damping == 0.0) return stiffness * value;
  vec3 move[EDGES] = element.moves, whole[EDGES];
  for (int k = 1; k < CORNERS; ++k) {
    if (has_drift) move[k - 1] -= drift[element.particles[k]].xyz - drift[element.particles[0]].xyz;
  }
  OWN(damper)(element.edges, element.rest, drive, move, whole);
  float viscous = damping / (stiffness + damping), elastic = (1.0 - viscous) * value;
  for (int k = 0; k < EDGES; ++k) whole[k] = viscous * whole[k] + elastic * gradient[k];
  value = sqrt(max(elastic * (elastic + viscous * OWN(inner)(gradient, move)) + viscous * OWN(inner)(whole, move), 0.0));
  for (int k = 0; k < EDGES; ++k) gradient[k] = value > tiny ? whole[k] / value : vec3(0);
  return (stiffness + damping) * value;
#else
  float drifting = 0.0;
  if (has_drift) RATE_OF(drift, drifting);
  return stiffness * value + damping * (OWN(inner)(gradient, element.moves) - drifting);
#endif
}

void run(uint lane) {
  if (!evaluate_lane(lane)) return;
  float force = compliant_force();
  float inverse_effective_mass = inverse_effective_mass_of(element.inverse_masses);
  float multiplier = has_multipliers ? multipliers[lane] : 0.0;
  vec3 push[EDGES];
  if (realigns) {
    for (int k = 0; k < EDGES; ++k) push[k] = kept_force(force_row(lane, k, EDGES));
    multiplier = clamp(OWN(inner)(push, gradient) / max(OWN(inner)(gradient, gradient), tiny * tiny), -abs(multiplier), abs(multiplier));
  }
  float change = -(force + multiplier) / ((stiffness + damping) * inverse_effective_mass + 1.0);
  float kept = multiplier + change;
  float taken_back = IS_NORM ? value * safe_inverse(value + abs(kept) * inverse_effective_mass) : 1.0;
  for (int k = 0; k < EDGES; ++k)
    push[k] = change * gradient[k] + (realigns ? taken_back * (multiplier * gradient[k] - push[k]) : vec3(0));
  SPREAD(offset, 1.0, push);

  if (carries) {
    kept = warm_start_of(kept, inverse_effective_mass);
    SPREAD(carried, kept, gradient);
  }
  if (has_multipliers) multipliers[lane] = kept;
  for (int k = 0; k < EDGES; ++k) {
    if (has_forces) keep_force(force_row(lane, k, EDGES), kept * gradient[k]);
  }
}

#elif defined(STRENGTH)  // project_by_strength
ARRAY(vec4, moved);  // The offsets, or under Jacobi's method the sum of the moves, with the count of elements.
uniform bool jacobi, without_root, has_strength;
uniform float fixed_fraction, root, stiffness;

void run(uint lane) {
  if (!evaluate_lane(lane)) return;
  float shared_masses[CORNERS] = element.inverse_masses;
  for (int k = 0; k < CORNERS; ++k) {
    if (jacobi) shared_masses[k] *= moved[element.particles[k]].w;
  }
  float inverse_effective_mass = inverse_effective_mass_of(shared_masses);
  if (without_root) {
    float rest = element.rest[0] * element.rest[0];
    value = 1.0 - 2.0 * rest * safe_inverse(squared(element.edges[0]) + rest);
    gradient = element.edges;
  }
  float fraction = has_strength ? fixed_fraction : -expm1(-root * log1p(stiffness * inverse_effective_mass));
  float change = inverse_effective_mass > tiny ? -fraction * value / inverse_effective_mass : 0.0;
  SPREAD(moved, change, gradient);
}

#elif defined(STRAIN_LIMIT)  // Shortens the springs that are too long, and changes the velocities to match.
ARRAY(vec4, next_velocity);
uniform float limit;

void run(uint lane) {
  if (!evaluate_lane(lane)) return;
  float change = -max(value - limit * element.rest[0], 0.0) * safe_inverse(inverse_effective_mass_of(element.inverse_masses));
  SPREAD(offset, change, gradient);
  SPREAD(next_velocity, change / h, gradient);
}
#endif
