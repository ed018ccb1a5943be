// Solves the contacts between balls, with those against colliders.
//
// Pairs that change in every substep cannot be coloured cheaply, so all are relaxed at once, by Jacobi's method. A ball
// gives each of its pairs an equal part of its mass, so that their sum cannot overshoot (mass splitting).
#include "touches.glsl"
#include "pairs.glsl"

// x, y and z are the ball's motion, and w its inverse mass times the count of its pairs. Its turn follows all those.
ARRAY(vec4, field);

// The stages are the solve of the velocity, that of the displacement where it is apart, and the correction of overlap.
const uint first_stage = 0u, correction_stage = 2u;
uniform uint stage;

struct Sides {
  float share;    // This ball's part of a change.
  vec2 material;  // Friction and restitution.
  float gain;     // of both
};

Sides sides_with(Traits other) {
  precise vec2 w = vec2(inverse_mass_of(own), inverse_mass_of(other));
  precise vec2 shares = w / (w.x + w.y);
  precise float gain = shares.x * gain_of(own) + shares.y * gain_of(other);
  precise vec2 material = 0.5 * (vec2(sources[own.source].friction, sources[own.source].restitution) + vec2(sources[other.source].friction, sources[other.source].restitution));
  return Sides(shares.x, has(own, flag_liquid) || has(other, flag_liquid) ? vec2(0) : material, gain);
}

// How far a unit torque, times h², moves the surface of a grain with this inverse mass.
float turning_of(Traits ball, float inverse_mass) { return gain_of(ball) > 0.0 ? gain_of(ball) * inverse_mass / ball.radius : 0.0; }

#if defined(CHOOSE) || defined(BOUNCE)
// Impacts are taken one pair at a time. In each round, the two balls that have chosen each other bounce.
ARRAY(vec4, displacement);
ARRAY(uint, status);
uniform uint round_number;  // It counts on through the frame.
uniform bool first_round;

bool had_impact(uint number) { return status[status_impact + number % 2u] == number; }
#endif

#if defined(CHOOSE)
void run(uint i) {
  if (!first_round && !had_impact(round_number - 1u)) return;
  take_particle(i);
  vec3 fall = h * h * gravity;
  float deepest = 0.0;
  vec4 impact = vec4(0, 0, 0, -1), move = vec4(0);
  FOR_EACH_PAIR(i, k) {
    uint j = pairs[k].other;
    vec3 n = pairs[k].normal;
    precise vec3 motion = displacement[i].xyz - displacement[j].xyz;
    precise vec3 flight = field[i].xyz - field[j].xyz;
    Sides sides = sides_with(traits[j]);
    float depth = pairs[k].goal - dot(motion, n);
    float approach = -dot(flight, n);
    bool hits = approach > 2.0 * length(fall);
    bool parts = -approach > 2.0 * length(fall) && depth > -1e-4 * approach;
    if (!(sides.material.y > 0.0 && (hits || parts) && (depth > deepest || (depth == deepest && depth > 0.0 && float(j) > impact.w)))) continue;
    deepest = depth;
    float pull = -dot(fall, n) * (float(has(traits[j], flag_driven)) - float(has(own, flag_driven)));
    float at_end = approach + 0.5 * pull;
    float at_impact = sqrt(max(at_end * at_end - 2.0 * pull * min(depth, approach), 0.0));
    float push = hits ? (1.0 + sides.material.y) * at_impact : 0.0;
    precise vec3 turns = TOUCH(touch_turn).xyz + TOUCH_OF(j, touch_turn).xyz;
    vec3 change = push * n - capped((flight + approach * n + cross(n, turns)) / (1.0 + sides.gain), sides.material.x * push);
    impact = vec4(sides.share * change, j);
    move = vec4(sides.share * (hits ? min(2.0 * depth * safe_inverse(at_end + at_impact), 1.0) * change : depth * n), k - spans[i].x);
  }
  TOUCH(touch_impact) = impact;
  TOUCH(touch_impact_move) = move;
  if (impact.w >= 0.0 && !had_impact(round_number)) atomicMax(status[status_impact + round_number % 2u], round_number);
}

#elif defined(BOUNCE)
void run(uint i) {
  if (!had_impact(round_number) || !take_particle(i)) return;
  vec4 impact = TOUCH(touch_impact), shift = TOUCH(touch_impact_move);
  if (impact.w < 0.0 || TOUCH_OF(uint(impact.w), touch_impact).w != float(i)) return;
  vec3 flight = field[i].xyz + impact.xyz;
  vec3 move = displacement[i].xyz + shift.xyz;
  vec3 kick = TOUCH(touch_kick).xyz + impact.xyz - shift.xyz;
  turn = TOUCH(touch_turn).xyz + turn_by(impact.xyz, pairs[spans[i].x + uint(shift.w)].normal);
  load_contacts();
  bounce_fully(flight, move, kick);
  field[i].xyz = flight;
  displacement[i].xyz = move;
  TOUCH(touch_kick).xyz = kick;
  TOUCH(touch_turn).xyz = turn;
}

#else
INPUT(uint, status);
bool is_skipped() { return stage == correction_stage && status[status_overlap] != substep + 1u; }
float split_inverse_mass(uint i) { return inverse_mass_of(own) * float(spans[i].y); }

#if defined(START)
INPUT(vec4, displacement);
INPUT(vec4, next_velocity);

void run(uint i) {
  if (is_skipped()) return;
  take_particle(i);
  load_contacts();
  vec3 move = displacement[i].xyz;
  if (stage == first_stage && position_weight != 1.0) move = h * next_velocity[i].xyz + TOUCH(touch_kick).xyz + (move - TOUCH(touch_before).xyz);
  TOUCH(touch_base).xyz = move;
  turn = TOUCH(touch_turn).xyz;
  if (stage == correction_stage) begin_correction(move);
  float fraction = stage == first_stage ? 1.0 : stage == correction_stage ? 0.0 : position_weight;
  FOR_EACH_PAIR(i, k) {
    Pair pair = pairs[k];
    precise vec3 motion = displacement[i].xyz - displacement[pair.other].xyz;
    if (stage == correction_stage) pairs[k].goal = pair.correction > 0.0 ? pair.correction : min(pair.goal, dot(motion, pair.normal));
    pairs[k].impulse = pairs[k].ahead = fraction * pair.impulse;
    vec3 own_part = sides_with(traits[pair.other]).share * fraction * pair.impulse;
    move += own_part;
    pairs[k].torque = pairs[k].torque_ahead = fraction * pair.torque;
    turn += turn_by(own_part, pair.normal) + turning_of(own, inverse_mass_of(own)) * fraction * pair.torque;
  }
  scale_contacts(fraction);
  add_impulses(move);
  add_turns();
  store_contacts();
  field[i] = vec4(move, split_inverse_mass(i));
  field[rows + i].xyz = turn;
}

#elif defined(PASS)
ARRAY(vec4, next_field);
uniform float momentum;
uniform bool is_last;

#ifdef GRAINS
// As in sim/collision/solver/grain_lanes-inl.h. Returns the sum of the two turns after it.
vec3 resist_rolling(uint i, uint k, Traits other, float load) {
  Pair pair = pairs[k];
  precise vec2 radii = vec2(gain_of(own) > 0.0 ? own.radius : 0.0, gain_of(other) > 0.0 ? other.radius : 0.0);
  precise vec2 per_radius = vec2(safe_inverse(radii.x), safe_inverse(radii.y));
  precise vec2 frictions = vec2(sources[own.source].rolling_friction, sources[other.source].rolling_friction);
  precise float lever = min(radii.x, radii.y) > 0.0 ? 0.5 * (frictions.x + frictions.y) * min(radii.x, radii.y) : frictions.x * radii.x + frictions.y * radii.y;
  precise vec2 turning = vec2(turning_of(own, field[i].w), turning_of(other, field[pair.other].w));
  precise float compliance = turning.x * per_radius.x + turning.y * per_radius.y;
  precise vec3 rolling = per_radius.x * field[rows + i].xyz - per_radius.y * field[rows + pair.other].xyz;
  vec3 torque = capped(pair.torque_ahead - safe_inverse(compliance) * rolling, lever * load);
  vec3 ahead = torque + momentum * (torque - pair.torque);
  pairs[k].torque = torque;
  pairs[k].torque_ahead = ahead;
  turn += turning_of(own, inverse_mass_of(own)) * ahead;
  precise vec3 turns = (field[rows + i].xyz + field[rows + pair.other].xyz) + (turning.x - turning.y) * (torque - pair.torque_ahead);
  return turns;
}
#endif

// Returns this ball's part of the pair's new impulse.
vec3 relax_pair(uint i, uint k) {
  Pair pair = pairs[k];
  Traits other = traits[pair.other];
  Sides sides = sides_with(other);
  vec3 n = pair.normal;
  vec4 a = field[i], b = field[pair.other];
  precise vec3 motion = a.xyz - b.xyz;
  precise float whole = inverse_mass_of(own) + inverse_mass_of(other);
  precise float along = whole / (a.w + b.w);
  precise float across = whole / (a.w * (1.0 + gain_of(own)) + b.w * (1.0 + gain_of(other)));
  float push = max(dot(pair.ahead, n) + along * (pair.goal - dot(motion, n)), 0.0);
  vec3 slip = motion - dot(motion, n) * n;
#ifdef GRAINS
  if (stage != correction_stage) slip += cross(n, resist_rolling(i, k, other, push / whole));
#endif
  float limit = stage == correction_stage ? 0.0 : sides.material.x * push;
  vec3 impulse = push * n + capped(pair.ahead - dot(pair.ahead, n) * n - across * slip, limit);
  vec3 ahead = impulse + momentum * (impulse - pair.impulse);
  // What is squeezed has no solution, and its impulses would grow without end.
  bool fades = is_last && distance(impulse, pair.ahead) > tuning_tolerated_error * min(own.radius, other.radius);
  pairs[k].impulse = impulse;
  pairs[k].ahead = fades ? 0.5 * ahead : ahead;
  turn += turn_by(sides.share * ahead, n);
  return sides.share * ahead;
}

// Colliders come last, so that nothing pushes a ball back into one.
void run(uint i) {
  if (is_skipped()) return;
  take_particle(i);
  vec3 move = TOUCH(touch_base).xyz;
  turn = TOUCH(touch_turn).xyz;
  FOR_EACH_PAIR(i, k) move += relax_pair(i, k);
  load_contacts();
  if (contact_count() > 0) {
    add_impulses(move);
    add_turns();
    iterate(move, stage != correction_stage, stage != correction_stage ? gain_of(own) : 0.0, is_last ? tuning_patient_passes : 2u);
    store_contacts();
  }
  next_field[i] = vec4(move, field[i].w);
#ifdef GRAINS
  next_field[rows + i].xyz = turn;
#endif
}

#elif defined(END)
ARRAY(vec4, displacement);
ARRAY(vec4, next_velocity);

void run(uint i) {
  if (is_skipped() || !take_particle(i)) return;
  bool of_velocity = stage == first_stage && position_weight != 1.0;
  if (of_velocity) {
    next_velocity[i].xyz = field[i].xyz / h;
  } else {
    if (stage == first_stage) next_velocity[i].xyz += ((field[i].xyz - TOUCH(touch_before).xyz) + TOUCH(touch_kick).xyz) / h;
    displacement[i].xyz = field[i].xyz;
  }
  if (stage != first_stage) return;
  load_contacts();
  turn = field[rows + i].xyz;
  remember(1.0);
}
#endif
#endif
