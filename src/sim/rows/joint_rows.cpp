#include "sim/rows/joint_rows.h"

#include <numbers>

namespace wobble {
namespace {

constexpr double settling_time = 0.1;  // s, in which a motor with no stiffness makes good all but 1/e of its error

// The two sides of a joint at one moment.
struct JointPose {
  std::array<glm::dvec3, 2> centres;
  std::array<RigidPose, 2> frames;

  void place(std::size_t side, const RigidPose& pose, const RigidPose& frame) {
    centres[side] = pose.centre;
    frames[side] = pose.to_world(frame);
  }
  const glm::dvec3& axis(std::size_t side) const { return frames[side].axes[1]; }
  glm::dvec3 arm(std::size_t side) const { return frames[0].centre - centres[side]; }
  glm::dvec3 swing() const { return glm::cross(axis(1), axis(0)); }

  // What the limits and the motor act on, in m or rad. A hinge's angle is taken within half a turn of `near`.
  double travel(JointKind kind, double near) const {
    if (kind == JointKind::slider) return glm::dot(frames[0].centre - frames[1].centre, axis(1));
    if (kind == JointKind::distance) return glm::distance(frames[0].centre, frames[1].centre);
    if (kind == JointKind::ball) return std::atan2(glm::length(swing()), glm::dot(axis(0), axis(1)));
    const glm::dvec3 seen = frames[0].axes[0] * frames[1].axes;
    return near + std::remainder(std::atan2(-seen.z, seen.x) - near, 2 * std::numbers::pi);
  }
};

// A hinge's angle is taken within half a turn of this.
double middle_of(const Joint& joint, double otherwise) {
  return joint.limits ? ((*joint.limits)[0] + (*joint.limits)[1]) / 2 : otherwise;
}

// A force at an arm turns the body toward where the two line up. This is the part of that stiffness which is positive.
void add_swing_stiffness(Index node, const glm::dvec3& force, const glm::dvec3& arm, Rows& rows) {
  const double size = glm::length(force) * glm::length(arm);
  if (!(size > 0)) return;
  const glm::dvec3 between = glm::normalize(force) + glm::normalize(arm);
  rows.stiffnesses.push_back(
      {{node, no_index}, size / 4 * (glm::dmat3(glm::dot(between, between)) - glm::outerProduct(between, between))});
}

class RigidJointWriter {
 public:
  RigidJointWriter(const Posture& now, std::span<const PlacedCollider> colliders, const Joint& joint, Rows& rows)
      : joint_(joint),
        velocity_(now.particles.velocity),
        h_(now.h),
        rows_(rows),
        first_(rows.written()),
        size_(joint_size(now.model, joint)) {
    for (std::size_t side = 0; side < 2; ++side) {
      RigidPose before;
      RigidPose pose;
      if (joint.bodies[side] != no_index && !now.model.topology->bodies[joint.bodies[side]].rigid) {
        centres_[side] =
            static_cast<Index>(now.model.topology->bodies[joint.bodies[side]].particles.begin) + joint.ends[side];
        is_soft_[side] = true;
        before.centre = exact_position(now.particles, centres_[side]);
        pose.centre = now.place(centres_[side]);
      } else if (joint.bodies[side] != no_index) {
        const RigidState& rigid = now.rigids.of_body(joint.bodies[side]);
        centres_[side] = rigid.centre;
        before = rigid.pose;
        pose = now.pose(rigid);
      } else if (joint.collider != no_index) {
        const PlacedCollider& placed = colliders[joint.collider];
        carried_ = {placed.shift, placed.turn()};
        before = {placed.origin, placed.axes};
        pose = before.moved(now.elapsed * carried_[0], now.elapsed * carried_[1]);
      }
      start_.place(side, before, joint.frames[side]);
      now_.place(side, pose, joint.frames[side]);
    }
  }

  void add_equalities() {
    const bool slides = joint_.kind == JointKind::slider;
    glm::dvec3 force(0);
    const bool planar = joint_.kind == JointKind::planar;
    for (int axis = planar ? 1 : 0; axis < 3; axis += slides || planar ? 2 : 1) {
      const glm::dvec3 u = slides || planar ? now_.frames[1].axes[axis] : glm::dmat3(1)[axis];
      force += add_shift(RowKind::equality, u, glm::dot(now_.frames[0].centre - now_.frames[1].centre, u)).force * u;
    }
    add_swing_stiffness(centres_[0] + 1, force, now_.arm(0), rows_);
    if (centres_[1] != no_index) add_swing_stiffness(centres_[1] + 1, -force, now_.arm(1), rows_);
    if (joint_.kind == JointKind::ball) return;

    const bool hinge = joint_.kind == JointKind::hinge || planar;
    const glm::dvec3 error =
        hinge ? now_.swing() : angles_of(glm::quat_cast(now_.frames[0].axes * glm::transpose(now_.frames[1].axes)));
    for (int axis = 0; axis < 3; axis += hinge ? 2 : 1) {
      // What lies across a hinge tilts with it, but does not spin about it.
      glm::dvec3 u = start_.frames[1].axes[axis];
      if (hinge) u -= glm::dot(u, now_.axis(1)) * now_.axis(1);
      add_turn(RowKind::equality, u, glm::dot(error, u));
    }
  }

  void add_drive(const MotorAim& aim) {
    if (joint_.spring.acts()) add_spring(RowKind::spring, joint_.spring, {joint_.spring.rest});
    if (joint_.motor_speed) {
      Row& motor =
          joint_.motor_target && joint_.servo.acts() ? add_spring(RowKind::motor, joint_.servo, aim) : add_motor(aim);
      motor.high = joint_.motor_force / (joint_.turns() ? size_ : 1);
      motor.low = -motor.high;
    }
    if (const auto limits = joint_.limits) {
      add_travel(RowKind::lower_limit, 1, travel_near(0) - (*limits)[0]).low = 0;
      add_travel(RowKind::upper_limit, -1, (*limits)[1] - travel_near(0)).low = 0;
    }
    if (joint_.kind != JointKind::distance) return;
    if (rows_.written() == first_) add_travel(RowKind::equality, 1, travel_near(0) - joint_.spring.rest);
    add_line_stiffness();
  }

 private:
  double start_near(double near) const { return start_.travel(joint_.kind, middle_of(joint_, near)); }
  double travel_near(double near) const { return now_.travel(joint_.kind, start_near(near)); }

  Row& add_travel(RowKind kind, double sign, double value) {
    glm::dvec3 u = now_.axis(1);
    if (joint_.kind == JointKind::ball) u = direction_or(now_.swing(), now_.frames[1].axes[0]);
    if (joint_.kind == JointKind::distance) u = direction_or(now_.frames[0].centre - now_.frames[1].centre, u);
    return joint_.turns() ? add_turn(kind, sign * u, value) : add_shift(kind, sign * u, value);
  }

  Row& add_motor(const MotorAim& aim) {
    const double start = start_near(aim.target);
    double step = h_ * joint_.motor_speed.value_or(0);
    if (joint_.motor_target)
      step = std::clamp(aim.change + std::expm1(-h_ / settling_time) * (start - aim.target), -std::abs(step),
                        std::abs(step));
    if (const auto limits = joint_.limits)
      step = std::clamp(step, std::min((*limits)[0] - start, 0.0), std::max((*limits)[1] - start, 0.0));
    return add_travel(RowKind::motor, 1, travel_near(aim.target) - start - step);
  }

  Row& add_spring(RowKind kind, const JointSpring& spring, const MotorAim& aim) {
    const double start = start_near(aim.target);
    const double scale = joint_.turns() ? size_ : 1;
    Row& row = add_travel(kind, 1, travel_near(aim.target) - start);
    double last_step = -row.carried;
    for (const auto& [node, gradient] : row.terms()) last_step += h_ * glm::dot(gradient, glm::dvec3(velocity_[node]));
    const double stiffness = spring.stiffness / 4 + spring.damping / h_;
    row.compliance = scale * scale / stiffness;
    row.value -=
        (spring.stiffness * (scale * (aim.target - start) + last_step / 4) + spring.damping * scale * aim.change / h_) /
        stiffness;
    return row;
  }

  // A pull turns with its line, and with the arms that it acts on.
  void add_line_stiffness() {
    glm::dvec3 force(0);
    for (const Row& row : std::span(rows_.all).subspan(first_, rows_.written() - first_))
      force += row.force * row.direction;
    const glm::dvec3 line = now_.frames[0].centre - now_.frames[1].centre;
    for (std::size_t side = 0; side < 2; ++side) {
      if (centres_[side] != no_index && !is_soft_[side])
        add_swing_stiffness(centres_[side] + 1, side == 0 ? force : -force,
                            now_.frames[side].centre - now_.centres[side], rows_);
    }
    const double squared = glm::dot(line, line);
    if (const double pull = -glm::dot(force, line); pull > 0)
      rows_.stiffnesses.push_back(
          {centres_, pull / squared * (glm::dmat3(1) - glm::outerProduct(line, line) / squared)});
  }

  Row& add(RowKind kind, double value, const std::array<glm::dvec3, 4>& gradient) {
    const bool first = rows_.written() == first_;
    Row& row = rows_.next(kind);
    row.starts_block = first;
    row.value = value;
    row.carried = -glm::dot(gradient[2], carried_[0]) - glm::dot(gradient[3], carried_[1]);
    for (Index k = 0; k < 4 && centres_[k / 2] != no_index; ++k) {
      if (k % 2 == 0 || !is_soft_[k / 2]) row.add_term(centres_[k / 2] + k % 2, gradient[k]);
    }
    return row;
  }

  Row& add_shift(RowKind kind, const glm::dvec3& u, double shift) {
    Row& row = add(kind, shift, {u, glm::cross(now_.arm(0), u), -u, glm::cross(u, now_.arm(1))});
    row.direction = u;
    return row;
  }

  Row& add_turn(RowKind kind, const glm::dvec3& u, double angle) {
    Row& row = add(kind, size_ * angle, {glm::dvec3(0), size_ * u, glm::dvec3(0), -size_ * u});
    row.direction = size_ * u;
    row.turns = true;
    return row;
  }

  const Joint& joint_;
  const Field& velocity_;
  double h_;
  Rows& rows_;
  std::size_t first_;
  double size_;
  std::array<Index, 2> centres_{no_index, no_index};
  std::array<bool, 2> is_soft_{};
  std::array<glm::dvec3, 2> carried_{};  // A collider's shift and turn.
  JointPose start_, now_;
};

// What an attached particle follows on a soft body, with the gradient by each carrier as a matrix.
struct Carried {
  glm::dvec3 place{0};
  std::array<glm::dmat3, 4> slopes{};

  Carried(const AttachedParticle& held, const std::array<glm::dvec3, 4>& x) {
    for (int k = 0; k < static_cast<int>(held.carrier_count); ++k) {
      place += held.weights[k] * x[k];
      slopes[k] = glm::dmat3(held.weights[k]);
    }
    if (held.carrier_count == 3) {
      const glm::dvec3 area = glm::cross(x[1] - x[0], x[2] - x[0]);
      const glm::dvec3 n = direction_or(area, glm::dvec3(0));
      place += held.place.x * n;
      const glm::dmat3 tilt =
          held.place.x / std::max(glm::length(area), 1e-30) * (glm::dmat3(1) - glm::outerProduct(n, n));
      for (std::size_t k = 0; k < 3; ++k) slopes[k] += tilt * cross_matrix(x[(k + 2) % 3] - x[(k + 1) % 3]);
    } else if (held.carrier_count == 2) {
      const glm::dvec3 edge = x[1] - x[0];
      const glm::dvec3 lift = glm::dquat(held.tangent, direction_or(edge, held.tangent)) * held.place;
      const glm::dmat3 swing = cross_matrix(lift) * cross_matrix(edge) / std::max(glm::dot(edge, edge), 1e-30);
      place += lift;
      slopes[0] += swing;
      slopes[1] -= swing;
    } else {
      place += held.place;
    }
  }
};

// It holds one coordinate of a particle to that of something else.
Row& add_hold(Index particle, int axis, const glm::dvec3& error, Rows& rows) {
  Row& row = rows.next(RowKind::equality);
  row.starts_block = axis == 0;
  row.direction = glm::dmat3(1)[axis];
  row.value = error[axis];
  row.add_term(particle, row.direction);
  return row;
}

void add_rigid_attachment(const Posture& now, const Joint& joint, Rows& rows) {
  const BodyShape& soft = now.model.topology->bodies[joint.bodies[0]];
  const RigidState& rigid = now.rigids.of_body(joint.bodies[1]);
  const RigidPose pose = now.pose(rigid);
  for (const AttachedParticle& held : joint.attached->particles) {
    const auto particle = static_cast<Index>(soft.particles.begin + held.particle);
    const glm::dvec3 arm = pose.axes * held.place;
    const glm::dvec3 error = now.place(particle) - pose.centre - arm;
    glm::dvec3 force;
    for (int axis = 0; axis < 3; ++axis) {
      Row& row = add_hold(particle, axis, error, rows);
      row.add_term(rigid.centre, -row.direction);
      row.add_term(rigid.rotation(), glm::cross(row.direction, arm));
      force[axis] = -row.force;
    }
    add_swing_stiffness(rigid.rotation(), force, arm, rows);
  }
  // Both have the same tangent, so only the turn about it is left.
  const double size = joint_size(now.model, joint);
  for (const AttachedDirector& held : joint.attached->directors) {
    const auto node = static_cast<Index>(soft.particles.end + held.director);
    const auto [from, to] = soft.segments[held.director];
    const glm::dvec3 tangent = direction_or(now.place(to) - now.place(from), {0, 1, 0});
    const glm::dvec3 side = glm::cross(tangent, now.place(node));
    const glm::dvec3 wanted = pose.axes * held.across;
    Row& row = rows.next(RowKind::equality);
    row.turns = true;
    row.direction = size * tangent;
    row.value = -size * std::atan2(glm::dot(wanted, side), glm::dot(wanted, glm::cross(side, tangent)));
    row.add_term(node, size / std::max(glm::dot(side, side), 1e-30) * side);
    row.add_term(rigid.centre, glm::dvec3(0));
    row.add_term(rigid.rotation(), -row.direction);
  }
}

// Each particle keeps to the plane that it starts in.
void add_soft_plane(const Posture& now, const Joint& joint, Rows& rows) {
  const Topology& topology = *now.model.topology;
  const Range own = topology.bodies[joint.bodies[0]].particles;
  for (auto i = static_cast<Index>(own.begin); i < own.end; ++i) {
    Row& row = rows.next(RowKind::equality);
    row.direction = joint.frames[1].axes[1];
    row.value = glm::dot(now.place(i) - exact_position(topology.start, i), row.direction);
    row.add_term(i, row.direction);
  }
}

void add_soft_attachment(const Posture& now, const Joint& joint, Rows& rows) {
  const auto first_of = [&](std::size_t side) {
    return static_cast<Index>(now.model.topology->bodies[joint.bodies[side]].particles.begin);
  };
  for (const AttachedParticle& held : joint.attached->particles) {
    std::array<glm::dvec3, 4> places{};
    for (std::size_t k = 0; k < held.carrier_count; ++k) places[k] = now.place(first_of(1) + held.carriers[k]);
    const Carried carried(held, places);
    const Index particle = first_of(0) + held.particle;
    for (int axis = 0; axis < 3; ++axis) {
      Row& row = add_hold(particle, axis, now.place(particle) - carried.place, rows);
      for (std::size_t k = 0; k < held.carrier_count; ++k)
        row.add_term(first_of(1) + held.carriers[k], -row.direction * carried.slopes[k]);
    }
  }
}

}  // namespace

double joint_size(const Model& model, const Joint& joint) {
  double rigid = unbounded;
  double soft = 1e-3;
  for (const Index number : joint.bodies) {
    if (number == no_index) continue;
    const BodyShape& body = model.topology->bodies[number];
    if (body.rigid) rigid = std::min(rigid, body.rigid->outer_radius);
    soft = std::max<double>(soft, body.size);
  }
  return rigid < unbounded ? rigid : 0.1 * soft;
}

// A jump of the target is no speed, so the lesser of the changes before and after counts.
MotorAim aim_of(const Joint& joint, double time, double h, ExpressionCache& expressions) {
  if (!joint.motor_target) return {};
  const auto at = [&](double when) { return joint.unit() * expressions[*joint.motor_target]({.time = when}).x; };
  const double target = at(time);
  const double after = at(time + h) - target;
  const double beside = time < h / 2 ? at(time + 2 * h) - target - after : target - at(time - h);
  return {target, std::abs(after) < 2 * std::abs(beside) ? after : beside};
}

double spring_energy(const Model& model, const Particles& particles, const Joint& joint, double time) {
  if (joint.spring.stiffness == 0) return 0;
  JointPose sides;
  for (std::size_t side = 0; side < 2; ++side) {
    RigidPose pose;
    if (joint.bodies[side] != no_index) {
      const BodyShape& body = model.topology->bodies[joint.bodies[side]];
      pose = body.rigid ? pose_of(particles, body.particles.begin)
                        : RigidPose{exact_position(particles, body.particles.begin + joint.ends[side])};
    } else if (joint.collider != no_index) {
      ExpressionCache expressions;
      const Placement place = placement_at(model.colliders[joint.collider], time, expressions);
      pose = {place.shift, place.rotation};
    }
    sides.place(side, pose, joint.frames[side]);
  }
  const double stretch = sides.travel(joint.kind, middle_of(joint, joint.spring.rest)) - joint.spring.rest;
  return joint.spring.stiffness * stretch * stretch / 2;
}

void add_joint_rows(const Posture& now, std::span<const PlacedCollider> colliders, const Joint& joint,
                    const MotorAim& aim, Rows& rows) {
  if (joint.attached) {
    const bool to_rigid = now.model.topology->bodies[joint.bodies[1]].rigid != nullptr;
    return to_rigid ? add_rigid_attachment(now, joint, rows) : add_soft_attachment(now, joint, rows);
  }
  if (holds_each_particle(now.model, joint)) return add_soft_plane(now, joint, rows);
  RigidJointWriter writer(now, colliders, joint, rows);
  if (joint.kind != JointKind::distance) writer.add_equalities();
  writer.add_drive(aim);
}

void set_joint_goals(std::span<Row> block, double size, double h) {
  // The share of an error that this substep undoes. It slows to a stop, as that of an overlap does.
  const auto share_of = [&](double error) {
    if (!(error > tuning::unseen_length * size)) return 0.0;
    return std::min(1.0, h * std::sqrt(2 * tuning::least_weight / error));
  };
  for (auto row = block.begin(); row != block.end();) {
    // Shifts and turns are judged apart, and each limit by itself.
    const auto end = row->kind != RowKind::equality ? row + 1 : std::find_if(row, block.end(), [&](const Row& other) {
      return other.kind != RowKind::equality || other.turns != row->turns;
    });
    const auto error_of = [](const Row& own) {
      if (own.kind == RowKind::motor || own.kind == RowKind::spring) return 0.0;
      return own.kind == RowKind::equality ? own.value : std::min(own.value, 0.0);
    };
    double squared = 0;
    for (const Row& own : std::span(row, end)) squared += error_of(own) * error_of(own);
    for (const double share = share_of(std::sqrt(squared)); row != end; ++row) {
      row->goal = share > 0 ? error_of(*row) : 0;
      row->correction = -share * row->goal;
    }
  }
}

}  // namespace wobble
