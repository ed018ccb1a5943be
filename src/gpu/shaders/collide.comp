// Particles against colliders.
#include "touches.glsl"
ARRAY(uint, status);
ARRAY(vec4, displacement);

#if defined(FINISH) || defined(BEFORE_BALLS) || defined(STOP_SHORT)
INPUT(vec4, position);
#endif

#if defined(FINISH) || defined(BEFORE_BALLS)
INPUT(vec4, velocity);

void recall(inout Contact contact) {
#ifndef SEPARATE
  vec4 numbers = TOUCH(touch_colliders);
  for (int s = 0; s < SLOTS; ++s) {
    if (int(numbers[s]) != contact.collider + 1) continue;
    contact.impulse = TOUCH(touch_impulses + uint(s)).xyz;
    contact.torque = TOUCH(touch_torques + uint(s)).xyz;
  }
#endif
}

// It takes a free slot, or else that of the farthest.
void add_contact(Contact contact) {
  int place = -1;
  float least = contact.goal;
  for (int s = 0; s < SLOTS; ++s) {
    float goal = contacts[s].collider < 0 ? -1e30 : contacts[s].goal;
    if (goal < least) place = s, least = goal;
  }
  for (int s = 0; s < SLOTS; ++s) {
    if (s == place) contacts[s] = contact;
  }
}

void check_way_out(uint inside, vec3 exit) {
  for (uint c = 0u; c < collider_count; ++c) {
    if (c != inside && surface_near(c, exit).w < 0.5 * core_radius()) atomicOr(status[status_trapped], 1u);
  }
}

// What bounces does so here. Returns the flight, as in ImpactPass.
vec3 find_contacts(inout vec3 move, out vec3 kick) {
  float radius = core_radius();
#ifdef SEPARATE
  float margin = 0.0;
#else
  float margin = tuning_contact_margin * radius;
  turn = gain_of(own) > 0.0 ? h * own.radius * TOUCH(touch_spin).xyz : vec3(0);
#endif
  for (int s = 0; s < SLOTS; ++s) contacts[s].collider = -1;
  vec3 from = position[particle].xyz;
  for (uint c = 0u; c < collider_count; ++c) {
    Sweep found;
    if (!sweep(c, from, move, radius, margin, has(own, flag_liquid), found)) continue;
    if (found.overlap > radius) check_way_out(c, from + found.overlap * found.normal);
    Contact contact = Contact(found.normal, found.hits && !(found.time > 0.0) ? 0.0 : min(-found.gap, 0.0), found.carried,
                              correction_of(found.overlap, correction_deceleration), vec3(0), int(c), vec3(0));
    recall(contact);
    add_contact(contact);
  }
  vec3 flight = h * velocity[particle].xyz + position_weight * h * h * gravity;
  kick = vec3(0);
  bounce_fully(flight, move, kick);
  return flight;
}
#endif

#if defined(FINISH) || defined(STOP_SHORT)
// The last check, which lets nothing through.
void stop_short(inout vec3 move) {
  if (!(squared(move) > 0.25 * own.radius * own.radius)) return;
  for (uint c = 0u; c < collider_count; ++c) {
    Sweep found;
    if (!sweep(c, position[particle].xyz, move, 0.5 * core_radius(), 0.0, has(own, flag_liquid), found)) continue;
    if (found.hits && found.time > 0.0) move = mix(found.carried, move, found.time);
  }
}
#endif

#if defined(FINISH)
ARRAY(vec4, next_velocity);

void run(uint i) {
  if (!take_particle(i)) return;
  vec3 before = displacement[i].xyz, move = before, kick;
  find_contacts(move, kick);
  if (contact_count() == 0) {
    remember(1.0);
    return;
  }

  // Where the displacement is not h times the new velocity, each is solved within its own friction cone.
  bool apart = position_weight != 1.0;
  vec3 start = apart ? h * next_velocity[i].xyz : before;
  vec3 field = apart ? start + kick + (move - before) : move;
  vec3 free_turn = turn;
  add_impulses(field);
  add_turns();
  bool converged = iterate(field, true, gain_of(own), tuning_patient_passes);
  next_velocity[i].xyz += ((field - start) + (apart ? vec3(0) : kick)) / h;
  remember(converged ? 1.0 : 0.5);
  if (apart) {
    turn = free_turn;
    scale_contacts(position_weight);
    add_impulses(move);
    add_turns();
    iterate(move, true, gain_of(own), tuning_patient_passes);
  } else {
    move = field;
  }
  if (overlaps()) {
    begin_correction(move);
    iterate(move, false, 0.0, tuning_patient_passes);
  }
  stop_short(move);
  displacement[i].xyz = move;
}

#elif defined(BEFORE_BALLS)  // balls.comp solves these contacts with its own.
ARRAY(vec4, field);

void run(uint i) {
  bool free = take_particle(i);
  vec3 move = displacement[i].xyz, kick = vec3(0), flight = h * velocity[i].xyz;
  TOUCH(touch_before).xyz = move;
  for (int s = 0; s < SLOTS; ++s) contacts[s].collider = -1;
  if (free) flight = find_contacts(move, kick);
  if (overlaps()) atomicMax(status[status_overlap], substep + 1u);
  displacement[i].xyz = move;
  field[i] = vec4(flight, 0);
  TOUCH(touch_kick).xyz = kick;
  TOUCH(touch_turn).xyz = turn;
  store_contacts();
}

#elif defined(STOP_SHORT)
void run(uint i) {
  if (take_particle(i)) stop_short(displacement[i].xyz);
}

#elif defined(FIND_HEADINGS)
INPUT(uint, elements);  // From list_start: the particles behind and ahead of each.
INPUT(vec4, position);
uniform uint list_start;

void run(uint i) {
  uint ends = list_start + 2u * (i - first);
  TOUCH_OF(i, touch_heading).xyz = position[elements[ends + 1u]].xyz - position[elements[ends]].xyz;
}
#endif
