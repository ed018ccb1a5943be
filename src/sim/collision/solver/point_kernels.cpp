#include <cmath>

#include "sim/collision/solver/rigid_kernels.h"
#include "sim/core/rotation.h"

namespace wobble {
namespace {

glm::vec3 capped(const glm::vec3& vector, float most) {
  const float size = glm::length(vector);
  return size > most ? most / size * vector : vector;
}

// The force with which friction answers a motion, on top of `drag`.
glm::vec3 friction_against(const PointContact& contact, const glm::vec3& motion, const glm::vec3& drag, float push) {
  const glm::vec3 wanted = drag - contact.tangent_stiffness * motion;
  return capped(wanted - glm::dot(wanted, contact.normal) * contact.normal, contact.friction * push);
}

// The points of one manifold bounce together, or a box that lands flat would spin. As for particles, the path is a
// parabola. The normal forces are 1 + restitution times those that would stop them, and friction comes after, so
// neither adds energy.
bool bounce_together(std::span<const PointContact> contacts, const ImpactPass& pass) {
  std::array<float, 4> wanted{};  // m: h times the change of the normal speed
  std::array<bool, 4> meets{};
  float time_left = 0;
  for (std::size_t k = 0; k < contacts.size(); ++k) {
    const PointContact& contact = contacts[k];
    const float depth = contact.goal - glm::dot(contact.motion(pass.displacement.data()), contact.normal);
    const float approach = -glm::dot(contact.motion(pass.flight.data()), contact.normal);
    if (!(depth > 0 && contact.normal_stiffness > 0)) continue;
    if (-approach > pass.least_approach) {
      // An earlier impact has already sent these apart. They need room, and no more speed.
      const glm::vec3 room = contact.normal_stiffness * depth * contact.normal;
      contact.push(room, pass.displacement.data());
      contact.push(-room, pass.kick.data());
    }
    if (!(approach > pass.least_approach)) continue;
    const bool against_fixed = contact.second.centre == no_index && contact.shares == glm::vec3(0);
    const float pull = against_fixed ? -glm::dot(pass.fall, contact.normal) : 0;
    const float at_end = approach + pull / 2;
    const float at_impact = std::sqrt(std::max(at_end * at_end - 2 * pull * std::min(depth, approach), 0.0F));
    time_left = std::max(time_left, std::min(2 * depth / (at_end + at_impact), 1.0F));
    wanted[k] = (1 + contact.restitution) * at_impact - approach;
    meets[k] = true;
  }
  if (time_left == 0) return false;

  const int rounds = contacts.size() > 1 ? 40 : 1;
  std::array<float, 4> pushes{};
  std::array<glm::vec3, 4> drags{};
  for (int round = 0; round < rounds + 12; ++round) {
    for (std::size_t k = 0; k < contacts.size(); ++k) {
      if (!meets[k]) continue;
      const PointContact& contact = contacts[k];
      const glm::vec3 flight = contact.motion(pass.flight.data());
      const glm::vec3 before = pushes[k] * contact.normal + drags[k];
      if (round < rounds) {
        pushes[k] =
            std::max(pushes[k] + contact.normal_stiffness * (wanted[k] - glm::dot(flight, contact.normal)), 0.0F);
      } else {
        drags[k] = friction_against(contact, flight, drags[k], pushes[k]);
      }
      contact.push(pushes[k] * contact.normal + drags[k] - before, pass.flight.data());
    }
  }
  for (std::size_t k = 0; k < contacts.size(); ++k) {
    const glm::vec3 force = pushes[k] * contacts[k].normal + drags[k];
    contacts[k].push(time_left * force, pass.displacement.data());
    contacts[k].push((1 - time_left) * force, pass.kick.data());
  }
  return true;
}

}  // namespace

void PointContact::find_stiffnesses() {
  const glm::vec3 u = any_across(normal);
  const glm::vec3 v = glm::cross(normal, u);
  const float linear = first.compliance + second.compliance + glm::dot(weights, shares);
  const auto turning = [&](const glm::vec3& a, const glm::vec3& b) {
    return first.turning(a, b) + second.turning(a, b);
  };
  const float uu = turning(u, u);
  const float vv = turning(v, v);
  const float uv = turning(u, v);
  normal_stiffness = 1 / (linear + turning(normal, normal));
  tangent_stiffness = 1 / (linear + (uu + vv) / 2 + std::sqrt((uu - vv) * (uu - vv) / 4 + uv * uv));
}

PointContact contact_in(const ManifoldBatch& batch, std::size_t lane, std::size_t corner) {
  const ManifoldPoints& own = batch.corners[corner];
  const auto side = [&](std::size_t k) {
    const glm::vec3 d = batch.turning_diagonal[k].get(lane);
    const glm::vec3 o = batch.turning_off[k].get(lane);
    return RigidSide{batch.compliance[k][lane] > 0 ? batch.points[2 * k][lane] : no_index,
                     batch.compliance[k][lane],
                     {d.x, o.z, o.y, o.z, d.y, o.x, o.y, o.x, d.z},
                     own.arms[k].get(lane)};
  };
  return {.first = side(0),
          .second = side(1),
          .carried = batch.carried_shift.get(lane) + glm::cross(batch.carried_turn.get(lane), own.arms[1].get(lane)),
          .normal = own.normal.get(lane),
          .normal_stiffness = own.normal_stiffness[lane],
          .tangent_stiffness = own.tangent_stiffness[lane],
          .goal = own.goal[lane],
          .friction = batch.friction[lane],
          .restitution = batch.restitution[lane]};
}

void begin_stage(std::vector<PointContact>& contacts, ContactStage stage, float fraction, Field& field) {
  for (PointContact& contact : contacts) {
    if (stage == ContactStage::correction) {
      const float reached = glm::dot(contact.motion(field.data()), contact.normal);
      contact.goal = contact.correction > 0 ? contact.correction : std::min(contact.goal, reached);
      contact.force.spare = glm::vec3(0);
      continue;
    }
    const glm::vec3 force = fraction * contact.force.whole;
    (stage == ContactStage::displacement ? contact.force.spare : contact.force.whole) = force;
    if (stage != ContactStage::fade && force != glm::vec3(0)) contact.push(force, field.data());
  }
}

ContactResidual relax_contacts(std::vector<PointContact>& contacts, const RelaxPass& pass) {
  ContactResidual residual;
  for (PointContact& contact : contacts) {
    glm::vec3& force = pass.on_spare ? contact.force.spare : contact.force.whole;
    if (pass.momentum) force += *pass.momentum * (force - std::exchange(contact.force.previous, force));
    const glm::vec3 motion = contact.motion(pass.field.data());
    const float push =
        glm::dot(force, contact.normal) + contact.normal_stiffness * (contact.goal - glm::dot(motion, contact.normal));
    glm::vec3 wanted(0);
    if (push > 0) wanted = push * contact.normal;
    if (push > 0 && pass.with_friction) wanted += friction_against(contact, motion, force, push);
    const glm::vec3 change = wanted - std::exchange(force, wanted);
    if (change != glm::vec3(0)) contact.push(change, pass.field.data());
    const float size = glm::dot(change / contact.normal_stiffness, change / contact.normal_stiffness);
    residual.include({size, size * contact.residual_weight, size});
  }
  return residual;
}

bool resolve_impacts(Aligned<ManifoldBatch>& batches, const ImpactPass& pass) {
  bool bounced = false;
  std::array<PointContact, 4> contacts;
  for (const ManifoldBatch& batch : batches) {
    for (std::size_t lane = 0; batch.live >> lane != 0; ++lane) {
      if (batch.restitution[lane] == 0) continue;
      std::size_t count = 0;
      for (; count < 4 && batch.corners[count].normal_stiffness[lane] > 0; ++count)
        contacts[count] = contact_in(batch, lane, count);
      bounced = bounce_together(std::span(contacts).first(count), pass) || bounced;
    }
  }
  return bounced;
}

bool resolve_impacts(std::vector<PointContact>& contacts, const ImpactPass& pass) {
  bool bounced = false;
  for (const PointContact& contact : contacts)
    bounced = (contact.restitution > 0 && bounce_together({&contact, 1}, pass)) || bounced;
  return bounced;
}

}  // namespace wobble
