// The sums over a liquid's neighbours. sim/liquid/passes.cpp explains each.
#include "liquid.glsl"
uniform vec3 weights;  // As StageWeights.
uniform bool first_stage;

float tension_of(Source liquid) { return liquid.tension * kernel_support * h * h / (support * support * support); }

#if defined(DIFFUSE)
INPUT(vec4, points);
INPUT(vec4, pushers);
INPUT(vec4, flow);
ARRAY(vec4, spare);  // The flow of the stage before, and then that of the next.

void run_liquid(uint i, Source liquid) {
  vec3 place = pushers[i].xyz, force = vec3(0);
  vec4 own = flow[i];
  FOR_EACH_NEIGHBOUR(i, {
    vec3 line = pushers[j].xyz - place;
    vec4 other = flow[j];
    float near = max(1.0 - squared(line), 0.0);
    force += near * near * near * min(own.w, other.w) * dot(other.xyz - own.xyz, line) * line;
  })
  force *= kernel_viscous_scale;
  float grip = 2.0 * kernel_support * kernel_support * h / (support * support) * liquid.viscosity / kernel_wall_slope;
  for (int s = 0; s < SLOTS; ++s) {
    if (CARRIED(i, s).w > 0.0) force += grip * wall_share(i, s, points[i].xyz).y * (CARRIED(i, s).xyz - own.xyz);
  }
  spare[i] = vec4(weights.x * own.xyz + (first_stage ? vec3(0) : weights.y * spare[i].xyz) + weights.z / liquid.density * force, own.w);
}

#elif defined(ADVANCE)  // Adds a move to the total, and under a projection to the points.
INPUT(vec4, move);
ARRAY(vec4, total);
ARRAY(vec4, points);
ARRAY(vec4, moved);
uniform bool projects;

void run_liquid(uint i, Source liquid) {
  // Viscosity comes first, and its move is the change of the flow.
  precise vec3 sum = total[i].xyz + move[i].xyz;
  if (projects) points[i].xyz += first_stage ? sum : move[i].xyz;
  total[i].xyz = sum;
  moved[i] = points[i];
}

#elif defined(SURFACE)
INPUT(vec4, points);
ARRAY(vec4, moved);  // w is the pull of the spray.
ARRAY(vec4, spare);  // The inward normal, and the area.
ARRAY(vec4, total);  // w is the walls' share of the density.

void run_liquid(uint i, Source liquid) {
  vec3 place = points[i].xyz, inward = vec3(0);
  float others = -1.0, share = 0.0;
  FOR_EACH_NEIGHBOUR(i, {
    vec3 line = points[j].xyz - place;
    float near = max(1.0 - squared(line), 0.0);
    inward += near * near * line;
    others += near * near * near;
  })
  inward /= kernel_face_sum;
  for (int s = 0; s < SLOTS; ++s) {
    vec2 wall = wall_share(i, s, place);
    inward -= wall.y / kernel_wall_slope * PLANE(i, s).xyz;
    share += wall.x;
  }
  float deficit = 1.0 - others / kernel_count_sum - kernel_face_deficit / kernel_wall_share * share;
  float size = length(inward) + 1e-6;
  moved[i] = vec4(place, tuning_spray_cohesion * clamp(5.0 * (deficit - tuning_spray_deficit), 0.0, 1.0) * tension_of(liquid));
  spare[i] = vec4(inward / size, max(size - tuning_inner_lean, 0.0));
  total[i].w = share;
}

#elif defined(TENSION)
INPUT(vec4, moved);
INPUT(vec4, spare);
ARRAY(vec4, move);

void run_liquid(uint i, Source liquid) {
  vec4 point = moved[i], own = spare[i];
  vec3 force = vec3(0);
  float turning = 0.0, spread = 1e-3;
  FOR_EACH_NEIGHBOUR(i, {
    vec4 place = moved[j];
    vec4 other = spare[j];
    vec3 line = place.xyz - point.xyz;
    float near = max(1.0 - squared(line), 0.0);
    float agreement = dot(own.xyz, other.xyz);
    float weight = near * other.w * max(agreement, 0.0);
    float height = dot(line, own.xyz);
    turning += weight * (height * agreement - dot(other.xyz, line));
    spread += weight * (squared(line) - height * height);
    force += near * near * (point.w + place.w) * line;
  })
  force = 6.0 / kernel_count_sum * force + tension_of(liquid) * own.w * 2.0 * turning / spread * own.xyz;
  for (int s = 0; s < SLOTS; ++s) force -= kernel_face_deficit / kernel_wall_share * wall_share(i, s, point.xyz).y * point.w * PLANE(i, s).xyz;
  move[i] = vec4(force / liquid.density, 0);
}

#elif defined(PRESSURE)
INPUT(vec4, moved);
ARRAY(vec4, pushers);  // w is the pressure.
ARRAY(vec4, spare);    // The gradient of the walls' share, and the pressure of the stage before.

void run_liquid(uint i, Source liquid) {
  vec3 place = moved[i].xyz, slope = vec3(0);
  float sum = 0.0, open = 1.0;
  FOR_EACH_NEIGHBOUR(i, {
    vec2 near = max(vec2(kernel_reach, kernel_knot) - distance(moved[j].xyz, place), 0.0);
    near *= near;
    sum += near.x * near.x - kernel_inner * near.y * near.y;
  })
  for (int s = 0; s < SLOTS; ++s) {
    vec2 wall = wall_share(i, s, place);
    open *= 1.0 - wall.x;
    slope += wall.y / (1.0 - wall.x) * PLANE(i, s).xyz;
  }
  float excess = min(sum / kernel_density_sum - open, tuning_most_compression);
  float present = first_stage ? 0.0 : pushers[i].w;
  float pressure = dot(weights, vec3(present, first_stage ? 0.0 : spare[i].w, liquid.density * excess));
  spare[i] = vec4(first_stage ? open * slope : spare[i].xyz, present);
  pushers[i].w = clamp(pressure, 0.0, tuning_most_pressure * liquid.density);
}

#elif defined(PUSH)
INPUT(vec4, points);
INPUT(vec4, pushers);
INPUT(vec4, spare);
ARRAY(vec4, move);
ARRAY(vec4, moved);

void run_liquid(uint i, Source liquid) {
  vec4 own = pushers[i];
  vec3 force = vec3(0);
  FOR_EACH_NEIGHBOUR(i, {
    vec4 other = pushers[j];
    vec3 line = own.xyz - other.xyz;
    float size = sqrt(squared(line) + 1e-8);
    vec2 near = max(vec2(kernel_reach, kernel_knot) - size, 0.0);
    near *= near * near;
    force += (near.x - kernel_inner * near.y) * (own.w + other.w) / size * line;
  })
  vec3 shift = (4.0 / kernel_density_sum * force + own.w * spare[i].xyz) / liquid.density;
  move[i] = vec4(shift, 0);
  moved[i] = vec4(points[i].xyz + shift, 0);
}

#elif defined(ADD_TOTAL)
INPUT(vec4, total);
INPUT(vec4, move);  // of the pressure
ARRAY(vec4, acceleration);

void run_liquid(uint i, Source liquid) { acceleration[i].xyz += support / (h * h) * (total[i].xyz + move[i].xyz); }
#endif
