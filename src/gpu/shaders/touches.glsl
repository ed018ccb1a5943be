// One particle's contacts with colliders, as in sim/collision/solver. One invocation solves them all, so they need no
// colours. It keeps the SLOTS nearest. With SEPARATE nothing is stored.
#include "traits.glsl"
#include "colliders.glsl"

struct Contact {
  vec3 normal;
  float goal;
  vec3 carried;
  float correction;
  vec3 impulse;
  int collider;  // or -1
  vec3 torque;   // Against rolling, as the turn that it causes.
};

Contact contacts[SLOTS];
#define FOR_EACH_CONTACT(s) for (int s = 0; s < SLOTS; ++s) if (contacts[s].collider >= 0)

uint particle;
Traits own;
vec3 heading = vec3(0);
vec3 turn = vec3(0);  // Of a grain in the substep, times its radius.
uniform float position_weight;

#ifndef SEPARATE
ARRAY(vec4, touches);
#define TOUCH_OF(i, row) touches[(row) * rows + (i)]
#define TOUCH(row) TOUCH_OF(particle, row)
const uint touch_torques = touch_impulses + uint(SLOTS);
const uint touch_contacts = touch_torques + uint(SLOTS);
const uint touch_before = touch_impulses + touch_per_slot * uint(SLOTS);  // The displacement that the velocity accounts for.
const uint touch_kick = touch_before + 1u;
const uint touch_heading = touch_before + 2u;
const uint touch_turn = touch_before + 3u;  // After the impacts, and before the lasting contacts.
// Only where balls meet each other.
const uint touch_base = touch_before + 4u;
const uint touch_impact = touch_before + 5u;
const uint touch_impact_move = touch_before + 6u;

void load_contacts() {
  for (int s = 0; s < SLOTS; ++s) {
    uint row = touch_contacts + 4u * uint(s);
    vec4 a = TOUCH(row), b = TOUCH(row + 1u), c = TOUCH(row + 2u);
    contacts[s] = Contact(a.xyz, a.w, b.xyz, b.w, c.xyz, int(c.w), TOUCH(row + 3u).xyz);
  }
}

void store_contacts() {
  for (int s = 0; s < SLOTS; ++s) {
    uint row = touch_contacts + 4u * uint(s);
    TOUCH(row + 2u) = vec4(contacts[s].impulse, contacts[s].collider);
    if (contacts[s].collider < 0) continue;
    TOUCH(row) = vec4(contacts[s].normal, contacts[s].goal);
    TOUCH(row + 1u) = vec4(contacts[s].carried, contacts[s].correction);
    TOUCH(row + 3u).xyz = contacts[s].torque;
  }
}
#endif

// Returns whether contact can move it.
bool take_particle(uint i) {
  particle = i;
  own = traits[i];
#ifdef HEADINGS
  heading = TOUCH(touch_heading).xyz;
#endif
  return !has(own, flag_driven | flag_rotation);
}

float core_radius() { return (has(own, flag_liquid) ? tuning_liquid_core : 1.0) * own.radius; }

// What a relative impulse of 1 does to its turn, against a collider.
float gain_of(Traits ball) {
#ifdef GRAINS
  if (has(ball, flag_grain)) return 1.0 / ball_inertia;
#endif
  return 0.0;
}
vec3 turn_by(vec3 impulse, vec3 normal) { return gain_of(own) * cross(impulse, normal); }
vec3 capped(vec3 vector, float most) { return min(most * safe_inverse(length(vector)), 1.0) * vector; }

// Against the collider's own turn.
vec3 rolling_on(Contact contact) {
  mat3 swing = colliders[contact.collider].swing;
  return turn - 0.5 * own.radius * vec3(swing[1][2] - swing[2][1], swing[2][0] - swing[0][2], swing[0][1] - swing[1][0]);
}
vec3 slip_by_turn(Contact contact) { return gain_of(own) > 0.0 ? cross(contact.normal, rolling_on(contact)) : vec3(0); }

vec3 braked(vec3 slip, float limit, float viscous) {
  float dry = min(limit * safe_inverse(length(slip)), 1.0);
  return (dry - (1.0 - dry) * expm1(max(-viscous, -50.0))) * slip;
}

vec3 friction_of(Contact contact, vec3 slip, float push) {
  float limit = has(own, flag_liquid) ? 0.0 : colliders[contact.collider].friction * push;
  float viscous = colliders[contact.collider].viscous_friction / h * push;
  if (heading == vec3(0)) return braked(slip, limit, viscous);
  vec3 grip = sources[own.source].grip;
  vec3 forward = direction(heading - dot(heading, contact.normal) * contact.normal);
  float along = dot(slip, forward);
  float lengthwise = along > 0.0 ? grip.x : grip.y;
  return braked(along * forward, lengthwise * limit, lengthwise * viscous) + braked(slip - along * forward, grip.z * limit, grip.z * viscous);
}

int contact_count() {
  int live = 0;
  FOR_EACH_CONTACT(s) ++live;
  return live;
}

// Returns whether any bounced.
bool bounce(inout vec3 flight, inout vec3 move, inout vec3 kick) {
  bool bounced = false;
  vec3 fall = h * h * gravity;
  FOR_EACH_CONTACT(s) {
    vec3 n = contacts[s].normal;
    float restitution = has(own, flag_liquid) ? 0.0 : colliders[contacts[s].collider].restitution;
    float depth = contacts[s].goal - dot(move - contacts[s].carried, n);
    if (!(depth > 0.0 && (restitution > 0.0 || contacts[s].goal < 0.0))) continue;
    vec3 relative = flight - contacts[s].carried;
    float approach = -dot(relative, n);
    vec3 change = vec3(0), shift = depth * n;
    if (approach > 2.0 * length(fall)) {
      float pull = -dot(fall, n);
      float at_end = approach + 0.5 * pull;
      float at_impact = sqrt(max(at_end * at_end - 2.0 * pull * min(depth, approach), 0.0));
      float push = (1.0 + restitution) * at_impact;
      vec3 slip = (relative + approach * n + slip_by_turn(contacts[s])) / (1.0 + gain_of(own));
      change = push * n - friction_of(contacts[s], slip, push);
      shift = min(2.0 * depth * safe_inverse(at_end + at_impact), 1.0) * change;
    } else if (!(restitution > 0.0 && -approach > 2.0 * length(fall) && depth > -1e-4 * approach)) {
      continue;
    }
    flight += change;
    move += shift;
    kick += change - shift;
    turn += turn_by(change, n);
    bounced = true;
  }
  return bounced;
}

void bounce_fully(inout vec3 flight, inout vec3 move, inout vec3 kick) {
  int passes = contact_count() > 1 ? 16 : contact_count();
  while (passes > 0 && bounce(flight, move, kick)) --passes;
}

void add_impulses(inout vec3 field) {
  FOR_EACH_CONTACT(s) field += contacts[s].impulse;
}

void add_turns() {
  FOR_EACH_CONTACT(s) turn += turn_by(contacts[s].impulse, contacts[s].normal) + contacts[s].torque;
}

void scale_contacts(float fraction) {
  FOR_EACH_CONTACT(s) contacts[s].impulse *= fraction, contacts[s].torque *= fraction;
}

// A pass of projected Gauss-Seidel. Returns the largest square of a change.
float relax(inout vec3 field, bool with_friction, float gain) {
  float worst = 0.0;
  FOR_EACH_CONTACT(s) {
    vec3 n = contacts[s].normal;
    vec3 impulse = contacts[s].impulse;
    vec3 motion = field - contacts[s].carried;
    float opening = dot(motion - impulse, n);
    float push = max(contacts[s].goal - opening, 0.0);
    vec3 slip = motion - impulse - opening * n;
    if (gain > 0.0) {
      vec3 torque = capped(contacts[s].torque - rolling_on(contacts[s]), gain * sources[own.source].rolling_friction * push);
      worst = max(worst, squared(torque - contacts[s].torque));
      turn += torque - contacts[s].torque;
      contacts[s].torque = torque;
      vec3 drag = impulse - dot(impulse, n) * n;
      slip = (slip + drag + slip_by_turn(contacts[s])) / (1.0 + gain) - drag;
    }
    vec3 wanted = push * n - (with_friction ? friction_of(contacts[s], slip, push) : vec3(0));
    if (!(squared(wanted - impulse) > 4e-12 * (squared(wanted) + squared(motion)))) continue;
    contacts[s].impulse = wanted;
    field += wanted - impulse;
    if (gain > 0.0) turn += turn_by(wanted - impulse, n);
    worst = max(worst, squared(wanted - impulse));
  }
  return worst;
}

// Returns whether it converged.
bool iterate(inout vec3 field, bool with_friction, float gain, uint most_passes) {
  float least = tuning_least_contact_acceleration * h * h;
  float worst = 0.0;
  for (uint pass = contact_count() > (gain > 0.0 ? 0 : 1) ? most_passes : uint(contact_count()); pass > 0u; --pass) {
    worst = relax(field, with_friction, gain);
    if (!(worst > least * least)) break;
  }
  return contact_count() < 2 || sqrt(worst) <= tuning_tolerated_error * max(own.radius, length(field));
}

void begin_correction(vec3 move) {
  FOR_EACH_CONTACT(s) {
    contacts[s].goal = contacts[s].correction > 0.0 ? contacts[s].correction : min(contacts[s].goal, dot(move - contacts[s].carried, contacts[s].normal));
    contacts[s].impulse = vec3(0);
  }
}

bool overlaps() {
  bool found = false;
  FOR_EACH_CONTACT(s) found = found || contacts[s].correction > 0.0;
  return found;
}

// Keeps the impulses and the spin for the next substep.
uniform float spin_decay;
void remember(float fraction) {
#ifndef SEPARATE
  vec4 numbers = vec4(0);
  FOR_EACH_CONTACT(s) {
    numbers[s] = float(contacts[s].collider + 1);
    TOUCH(touch_impulses + uint(s)) = vec4(fraction * contacts[s].impulse, 0);
    TOUCH(touch_torques + uint(s)) = vec4(fraction * contacts[s].torque, 0);
  }
  TOUCH(touch_colliders) = numbers;
  if (gain_of(own) > 0.0) TOUCH(touch_spin).xyz = spin_decay / (h * own.radius) * turn;
#endif
}
