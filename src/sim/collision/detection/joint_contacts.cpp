#include "sim/collision/detection/joint_contacts.h"

#include "sim/collision/detection/joint_meter.h"
#include "sim/integrators/integrator.h"

namespace wobble {
namespace {

std::size_t blocks_in(const Model& model, const Joint& joint) {
  if (holds_each_particle(model, joint)) return model.topology->bodies[joint.bodies[0]].particles.size();
  return joint.attached ? joint.attached->particles.size() + joint.attached->directors.size() : 1;
}

Index first_row(const Model& model, const Joint& joint) {
  return static_cast<Index>(model.topology->bodies[joint.bodies[0]].particles.begin);
}

// A pull F at the arm r turns a body back like a spring of |F| |r|, which the rows take explicitly.
void add_swing_rates(const Model& model, const Joint& joint, double force, std::span<double> rates) {
  for (std::size_t side = 0; side < 2 && !joint.attached; ++side) {
    const glm::dvec3 arm = joint.frames[side].centre;
    if (joint.bodies[side] == no_index || arm == glm::dvec3(0)) continue;
    const glm::dmat3& inverse = model.topology->bodies[joint.bodies[side]].rigid->inverse_inertia;
    const glm::dvec3 along = glm::normalize(arm);
    const double across = inverse[0][0] + inverse[1][1] + inverse[2][2] - glm::dot(along, inverse * along);
    rates[joint.bodies[side]] += force * glm::length(arm) * across;
  }
}

const Joint* joint_named(const Model& model, const ContactForce& contact) {
  if (contact.kind != ContactKind::joint) return nullptr;
  const Index number = contact.points[1] - first_collider_point;
  const auto found = std::ranges::lower_bound(model.joints, number, {}, &Joint::number);
  return found != model.joints.end() && found->number == number ? &*found : nullptr;
}

void weigh_bundle(const RigidState& rigid, double h, const JointSet& set, JointBundle& bundle) {
  if (bundle.blocks.empty()) return;
  glm::dmat3 linear(1 / (h * h * rigid.inverse_mass));
  glm::dmat3 mixed(0);
  glm::dmat3 angular = rigid.inertia() / (h * h);
  for (const Index number : bundle.blocks) {
    const Range rows = set.blocks[number].rows;
    for (const JointRow& row : std::span(set.rows).subspan(rows.begin, rows.size())) {
      const glm::dvec3 push = xyz(row.gradient[1]);
      const glm::dvec3 twist = xyz(row.gradient[2]);
      const double stiffness = row.stiffness;
      linear += glm::outerProduct(stiffness * push, push);
      mixed += glm::outerProduct(stiffness * push, twist);
      angular += glm::outerProduct(stiffness * twist, twist);
    }
  }
  // By the Schur complement.
  const glm::dmat3 inverse = glm::inverse(linear);
  const glm::dmat3 coupling = inverse * mixed;
  bundle.centre = rigid.centre;
  bundle.angular = glm::inverse(angular - glm::transpose(mixed) * coupling);
  bundle.mixed = -coupling * bundle.angular;
  bundle.linear = inverse - bundle.mixed * glm::transpose(coupling);
}

}  // namespace

double swing_rate_of(const Model& model, const State& state) {
  if (model.joints.empty()) return 0;
  std::vector<double> rates(model.bodies.size());
  for (const ContactForce& contact : state.contacts) {
    if (const Joint* joint = joint_named(model, contact); joint != nullptr && contact.points[3] == first_collider_point)
      add_swing_rates(model, *joint, glm::length(contact.force), rates);
  }
  return std::ranges::max(rates);
}

void JointContacts::find_twice_attached(const Model& model) {
  std::vector<Index> rows;
  for (const Joint& joint : model.joints) {
    if (!joint.attached) continue;
    const Range own = model.topology->bodies[joint.bodies[0]].particles;
    for (const AttachedParticle& held : joint.attached->particles)
      rows.push_back(static_cast<Index>(own.begin) + held.particle);
    for (const AttachedDirector& held : joint.attached->directors)
      rows.push_back(static_cast<Index>(own.end) + held.director);
  }
  std::ranges::sort(rows);
  attached_twice_.clear();
  for (std::size_t k = 1; k < rows.size(); ++k) {
    if (rows[k] == rows[k - 1]) attached_twice_.push_back(rows[k]);
  }
}

// All the loans together are no more than the body has in any direction, so the elements never overshoot.
void JointContacts::lend_mass(const Model& model, const Joint& joint, std::span<const int> counts,
                              Particles& particles) {
  const BodyShape& soft = model.topology->bodies[joint.bodies[0]];
  const BodyShape& lender = model.topology->bodies[joint.bodies[1]];
  const auto lend = [&](std::size_t row, double inverse_mass) {
    if (particles.position[row].w == 0 || std::ranges::binary_search(attached_twice_, row)) return;
    const auto borrowed = static_cast<float>(1 / (counts[joint.bodies[1]] * inverse_mass));
    loans_.push_back({static_cast<Index>(row), particles.mass[row], borrowed});
  };
  const glm::dmat3& inverse = lender.rigid->inverse_inertia;
  const double trace = inverse[0][0] + inverse[1][1] + inverse[2][2];
  for (const AttachedParticle& held : joint.attached->particles) {
    const double turning = trace * glm::dot(held.place, held.place) - glm::dot(held.place, inverse * held.place);
    lend(soft.particles.begin + held.particle, 1 / lender.mass + turning);
  }
  for (const AttachedDirector& held : joint.attached->directors)
    lend(soft.particles.end + held.director, lender.rigid->easiest_turn);
}

void JointContacts::begin_frame(const Model& model, State& state) {
  records_.clear();
  loads_.clear();
  loans_.clear();
  glued_.clear();
  swing_rate_ = 0;
  if (model.joints.empty()) return;
  find_twice_attached(model);
  std::vector<int> counts(model.bodies.size());
  const auto lends = [&](const Joint& joint) {
    return joint.attached && model.topology->bodies[joint.bodies[1]].rigid && !state.is_broken(joint.number) &&
           model.solver.integrator->step_factor != nullptr;
  };
  for (const Joint& joint : model.joints) {
    const Range blocks{loads_.size(), loads_.size() + blocks_in(model, joint)};
    records_.push_back({state.is_broken(joint.number), blocks});
    loads_.resize(blocks.end);
    if (lends(joint)) counts[joint.bodies[1]] += static_cast<int>(blocks.size());
    if (!joint.attached || records_.back().broken || model.topology->bodies[joint.bodies[1]].rigid) continue;
    for (const AttachedParticle& held : joint.attached->particles)
      glued_.push_back({first_row(model, joint) + held.particle, joint.bodies[1]});
  }
  std::ranges::sort(glued_);
  for (const Joint& joint : model.joints) {
    if (lends(joint)) lend_mass(model, joint, counts, state.particles);
  }
  std::ranges::sort(loans_, {}, &Loan::row);
  for (const auto [row, own_mass, borrowed] : loans_) {
    state.particles.mass[row] = own_mass + borrowed;
    state.particles.position[row].w = 1 / (own_mass + borrowed);
  }

  for (const ContactForce& contact : state.contacts) {
    const Joint* joint = joint_named(model, contact);
    if (joint == nullptr) continue;
    const Range blocks = records_[joint - model.joints.data()].blocks;
    const Index block = contact.points[2] - first_collider_point;
    if (block >= blocks.size()) continue;
    JointLoad& load = loads_[blocks.begin + block];
    const bool torque = contact.points[3] != first_collider_point;
    (torque ? load.torque : load.force) = contact.force;
    (torque ? load.motor : load.limit) = contact.drive;
  }
}

void JointContacts::aim_motors(const Substep& s, ExpressionCache& expressions) {
  for (std::size_t index = 0; index < records_.size(); ++index)
    records_[index].aim = aim_of(s.model.joints[index], s.time, s.h, expressions);
}

void JointContacts::list_joined(const Substep& s, std::vector<std::array<Index, 2>>& pairs) const {
  const auto place = [&](Index body) { return static_cast<Index>(&s.rigids.of_body(body) - s.rigids.all().data()); };
  pairs.clear();
  for (std::size_t index = 0; index < records_.size(); ++index) {
    const Joint& joint = s.model.joints[index];
    if (joint.attached || joint.collides || !holds(index)) continue;
    if (joint.collider != no_index)
      pairs.push_back({place(joint.bodies[0]), static_cast<Index>(s.rigids.all().size()) + joint.collider});
    if (joint.bodies[1] != no_index)
      std::ranges::sort(pairs.emplace_back(std::array{place(joint.bodies[0]), place(joint.bodies[1])}));
  }
  std::ranges::sort(pairs);
}

void JointContacts::end_frame(const Model& model, State& state) const {
  for (const Loan& loan : loans_) {
    state.particles.mass[loan.row] = loan.own_mass;
    state.particles.position[loan.row].w = 1 / loan.own_mass;
  }
  for (std::size_t index = 0; index < records_.size(); ++index) {
    const Joint& joint = model.joints[index];
    const Record& record = records_[index];
    if (record.broken) state.break_joint(joint.number);
    for (Index block = 0; !record.broken && block < record.blocks.size(); ++block) {
      const JointLoad& load = loads_[record.blocks.begin + block];
      const auto keep = [&](bool torque, const glm::vec3& vector, float number) {
        if (vector != glm::vec3(0) || number != 0)
          state.contacts.push_back(
              {ContactKind::joint, joint_key(first_row(model, joint), joint, block, torque), vector, number});
      };
      keep(false, load.force, load.limit);
      keep(true, load.torque, load.motor);
    }
  }
}

std::pair<float, float> JointContacts::masses_of(const Particles& particles, Index row) const {
  const auto loan = std::ranges::lower_bound(loans_, row, {}, &Loan::row);
  if (loan == loans_.end() || loan->row != row) return {particles.position[row].w, 0};
  return {1 / loan->own_mass, loan->borrowed};
}

template <class Visit>
void JointContacts::for_each_block(std::span<const Row> rows, const Visit& visit) const {
  Range own;
  for (std::size_t index = 0; index < records_.size(); ++index) {
    const Record record = records_[index];
    for (std::size_t block = record.blocks.begin; !record.broken && block < record.blocks.end; ++block) {
      own = {own.end, own.end + 1};
      while (own.end < rows.size() && !rows[own.end].starts_block) ++own.end;
      visit(index, block, own);
    }
  }
}

void JointContacts::write_rows(const Posture& now, std::span<const PlacedCollider> colliders, Rows& rows) const {
  for (std::size_t index = 0; index < records_.size(); ++index) {
    if (holds(index)) add_joint_rows(now, colliders, now.model.joints[index], records_[index].aim, rows);
  }
}

void JointContacts::list_rows(const Posture& start, std::span<const PlacedCollider> colliders, Rows& rows) const {
  rows.clear();
  write_rows(start, colliders, rows);
  for_each_block(rows.all, [&](std::size_t joint, std::size_t block, Range range) {
    const std::span own = std::span(rows.all).subspan(range.begin, range.size());
    set_joint_goals(own, joint_size(start.model, start.model.joints[joint]), start.h);
    // What the limits and the motor bore is in the load's vectors too, but at right angles to every equality.
    for (Row& row : own) row.force = std::clamp(loads_[block].along(row), row.low, row.high);
  });
}

bool JointContacts::keep_forces(const Substep& s, std::span<const Row> rows) {
  for_each_block(rows, [&](std::size_t /*joint*/, std::size_t block, Range range) {
    loads_[block] = {};
    for (const Row& row : rows.subspan(range.begin, range.size())) loads_[block].add(row, row.force);
  });
  // The one that is furthest over goes first, and may spare the others.
  Record* weakest = nullptr;
  double worst = 1;
  for (std::size_t index = 0; index < records_.size(); ++index) {
    const Joint& joint = s.model.joints[index];
    if (!holds(index) || !(joint.breaking_force || joint.breaking_torque)) continue;
    JointLoad sum;
    for (const JointLoad& load : std::span(loads_).subspan(records_[index].blocks.begin, records_[index].blocks.size()))
      sum = {sum.force + load.force, joint.attached ? sum.torque : load.torque};
    const double excess = std::max(glm::length(sum.force) / joint.breaking_force.value_or(unbounded),
                                   glm::length(sum.torque) / joint.breaking_torque.value_or(unbounded));
    if (excess > worst) std::tie(worst, weakest) = std::pair(excess, &records_[index]);
  }
  if (weakest != nullptr) weakest->broken = true;
  return weakest != nullptr;
}

void JointContacts::add_block(const Substep& s, const Joint& joint, Range rows, const JointLoad& load,
                              ContactSet& set) const {
  const Topology& topology = *s.model.topology;
  const Row& first = paths_[1].all[rows.begin];
  JointTerms terms;
  const RigidState* rigid = nullptr;  // The last.
  for (const auto& [node, gradient] : first.terms()) {
    if (topology.is_rigid(node)) rigid = &s.rigids.of_body(s.particles.source[node]);
    const bool is_turn = rigid != nullptr && node == rigid->rotation();
    terms.add(node,
              double{s.h * s.h} * (is_turn ? rigid->inverse_inertia : glm::dmat3(masses_of(s.particles, node).first)),
              s.displacement[node]);
  }
  const bool on_rigid = joint.attached && rigid != nullptr;
  const Index particle = terms.points[0];
  const bool bundled = on_rigid && rigid->inverse_mass > 0 && terms.compliance[0][0][0] > 0 &&
                       !std::ranges::binary_search(attached_twice_, particle);
  if (bundled)
    set.joints.bundles[rigid - s.rigids.all().data()].blocks.push_back(static_cast<Index>(set.joints.blocks.size()));
  const float weight = s.model.solver.integrator->position_weight;
  JointBlockWriter writer(set.joints, terms, load, weight == 1, joint_size(s.model, joint), bundled);
  for (std::size_t k = rows.begin; k < rows.end; ++k) {
    writer.add({paths_[0].all[k], paths_[1].all[k], paths_[2].all[k]});
    set.summary.overlaps = set.summary.overlaps || paths_[0].all[k].correction != 0;
  }
  JointBlock& block = writer.finish();
  if (!joint.attached) {
    block.most_force = static_cast<float>(joint.breaking_force.value_or(unbounded));
    block.most_torque = static_cast<float>(joint.breaking_torque.value_or(unbounded));
    if (terms.count == 4)
      set.summary.include({.mass_ratio = mass_ratio_of(s.particles.position[particle].w, rigid->inverse_mass)});
  }
  if (!on_rigid) return;

  // A move of the particle's borrowed mass is an impulse on the body, and an angular one.
  const float borrowed = masses_of(s.particles, particle).second;
  std::array<glm::dmat3, 2> handing{glm::dmat3(0), glm::dmat3(0)};
  for (const Row& row : std::span(paths_[1].all).subspan(rows.begin, rows.size())) {
    const glm::dvec3& own = row.terms()[0].gradient;
    for (std::size_t k = 0; k < 2; ++k)
      handing[k] -= glm::outerProduct(row.terms()[k + 1].gradient, own) / std::max(glm::dot(own, own), 1e-30);
  }
  block.borrows = borrowed > 0;
  block.handing = {borrowed * rigid->inverse_mass * glm::mat3(handing[0]),
                   borrowed * glm::mat3(rigid->inverse_inertia * handing[1])};
  const glm::vec3 fall = first.turns ? glm::vec3(0) : s.h * s.h * s.model.world.gravity;
  block.free_move = s.h * xyz(s.velocity[particle]) + weight * fall;
  block.free_speed = s.h * xyz(s.velocity[particle]) + fall;
}

void JointContacts::find(const Substep& s, std::span<const PlacedCollider> colliders, ContactSet& set) {
  set.joints.blocks.clear();
  set.joints.rows.clear();
  set.joints.bundles.resize(records_.empty() ? 0 : s.rigids.all().size());
  for (JointBundle& bundle : set.joints.bundles) bundle.blocks.clear();
  if (!records_.empty()) add_joints(s, colliders, set);
  if (s.grab) add_grab(s, *s.grab, set);
}

// A gradient is taken as far into the substep as makes its impulse do no work: at the start where the displacement is h
// times the new velocity (as in SHAKE), and halfway where it is h times the mean.
void JointContacts::add_joints(const Substep& s, std::span<const PlacedCollider> colliders, ContactSet& set) {
  const Posture start = s.start();
  list_rows(start, colliders, paths_[0]);
  for (std::size_t k = 1; k < 3; ++k) {
    paths_[k].clear();
    write_rows(PostureAlong(start, s.displacement, k == 2 ? 1 : 1 - s.model.solver.integrator->position_weight),
               colliders, paths_[k]);
  }
  for_each_block(paths_[0].all, [&](std::size_t joint, std::size_t block, Range rows) {
    add_block(s, s.model.joints[joint], rows, loads_[block], set);
    set.summary.coupled = true;
  });
  for (std::size_t k = 0; k < set.joints.bundles.size(); ++k)
    weigh_bundle(s.rigids.all()[k], s.h, set.joints, set.joints.bundles[k]);
}

void JointContacts::add_grab(const Substep& s, const GrabSpring& grab, ContactSet& set) {
  JointTerms terms;
  terms.add(grab.particle, glm::dmat3(s.h * s.h * s.particles.position[grab.particle].w), glm::vec4(0));
  if (grab.arm)
    terms.add(grab.particle + 1,
              double{s.h * s.h} * s.rigids.of_body(s.particles.source[grab.particle]).inverse_inertia, glm::vec4(0));
  JointBlockWriter writer(set.joints, terms, {}, true, unbounded);
  paths_[0].clear();
  add_grab_rows(grab, s.h, paths_[0]);
  for (const Row& row : paths_[0].all) writer.add({row, row, row});
  set.summary.coupled = true;
}

void JointContacts::meter_rows(const Substep& s, std::span<const PlacedCollider> colliders,
                               std::span<const Row> rows) const {
  for_each_block(rows, [&](std::size_t joint, std::size_t block, Range range) {
    JointLoad load;
    for (const Row& row : rows.subspan(range.begin, range.size())) load.add(row, row.force);
    meter_joint(s, colliders, s.model.joints[joint], block - records_[joint].blocks.begin, load.force, load.torque);
  });
}

void JointContacts::remember(const Substep& s, std::span<const PlacedCollider> colliders, const JointSet& set,
                             float fading) {
  if (records_.empty()) return;
  swing_rates_.assign(s.model.bodies.size(), 0);
  const JointBlock* block = set.blocks.data();
  for (std::size_t index = 0; index < records_.size(); ++index) {
    const Joint& joint = s.model.joints[index];
    Record& record = records_[index];
    if (record.broken) continue;
    glm::vec3 total(0);
    for (JointLoad& load : std::span(loads_).subspan(record.blocks.begin, record.blocks.size())) {
      load = {};
      for (const JointRow& row : std::span(set.rows).subspan(block->rows.begin, block->rows.size())) {
        load.force += row.force.whole * row.unit_force;
        load.torque += row.force.whole * row.unit_torque;
        load.add_drive(row.kind, row.force.whole);
      }
      record.broken = record.broken || block->yields;
      // What has moved the borrowed mass has moved the body.
      glm::vec3 force = load.force / fading;
      if (block->borrows) {
        const auto [inverse_mass, borrowed] = masses_of(s.particles, block->points[0]);
        force -= borrowed * ((xyz(s.h * s.next_velocity[block->points[0]]) - block->free_speed) / (s.h * s.h) -
                             inverse_mass * force);
      }
      total += joint.attached ? force : load.force;
      if (s.meter != nullptr) {
        const bool turns =
            joint.attached && &load - &loads_[record.blocks.begin] >= std::ssize(joint.attached->particles);
        meter_joint(s, colliders, joint, &load - &loads_[record.blocks.begin], turns ? glm::vec3(0) : force,
                    load.torque / fading);
      }
      ++block;
    }
    const float force = glm::length(total);
    if (joint.attached && joint.breaking_force && force > *joint.breaking_force) record.broken = true;
    add_swing_rates(s.model, joint, force, swing_rates_);
  }
  swing_rate_ = std::max(swing_rate_, std::ranges::max(swing_rates_));
}

}  // namespace wobble
