#include <cmath>

#include "sim/collision/solver/contact_list.h"
#include "sim/collision/solver/rigid_kernels.h"

namespace wobble {
namespace {

glm::vec3 capped(const glm::vec3& vector, float most) {
  const float size = glm::length(vector);
  return size > most ? most / size * vector : vector;
}

// The force with which friction answers a motion, on top of `drag`.
glm::vec3 friction_against(const Contact& contact, const glm::vec3& motion, const glm::vec3& drag, float push) {
  const glm::vec3 wanted = drag - contact.tangent_stiffness * motion;
  return capped(wanted - glm::dot(wanted, contact.normal) * contact.normal, contact.friction * push);
}

void resist_rolling(Contact& contact, const RelaxPass& pass) {
  glm::vec3& torque = contact.torque.whole;
  if (pass.momentum) torque += *pass.momentum * (torque - std::exchange(contact.torque.previous, torque));
  const glm::vec3 wanted =
      capped(torque - contact.rolling_stiffness * contact.rolling(pass.field, pass.grains),
             contact.rolling_length * std::max(glm::dot(contact.force.whole, contact.normal), 0.0F));
  contact.twist(wanted - std::exchange(torque, wanted), pass.field, pass.grains);
}

// The points of one manifold bounce together, or a box that lands flat would spin. As for particles, the path is a
// parabola. The normal forces are 1 + restitution times those that would stop them, and friction comes after, so
// neither adds energy.
bool bounce_together(std::span<Contact> contacts, const ImpactPass& pass) {
  std::array<float, 4> wanted{};  // m: h times the change of the normal speed
  std::array<bool, 4> meets{};
  float time_left = 0;
  for (std::size_t k = 0; k < contacts.size(); ++k) {
    const Contact& contact = contacts[k];
    const float depth = contact.goal - glm::dot(contact.motion(pass.displacement), contact.normal);
    const float approach = -glm::dot(contact.motion(pass.flight, pass.grains), contact.normal);
    if (!(depth > 0 && contact.normal_stiffness > 0)) continue;
    if (-approach > pass.least_approach) {
      // An earlier impact has already sent these apart. They need room, and no more speed.
      const glm::vec3 room = contact.normal_stiffness * depth * contact.normal;
      contact.push(room, pass.displacement);
      contact.push(-room, pass.kick);
    }
    if (!(approach > pass.least_approach)) continue;
    const bool against_fixed = contact.shares.y + contact.shares.z + contact.shares.w == 0;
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
      const Contact& contact = contacts[k];
      const glm::vec3 flight = contact.motion(pass.flight, pass.grains);
      const glm::vec3 before = pushes[k] * contact.normal + drags[k];
      if (round < rounds) {
        pushes[k] =
            std::max(pushes[k] + contact.normal_stiffness * (wanted[k] - glm::dot(flight, contact.normal)), 0.0F);
      } else {
        drags[k] = friction_against(contact, flight, drags[k], pushes[k]);
      }
      contact.push(pushes[k] * contact.normal + drags[k] - before, pass.flight, pass.grains);
    }
  }
  for (std::size_t k = 0; k < contacts.size(); ++k) {
    const glm::vec3 force = pushes[k] * contacts[k].normal + drags[k];
    contacts[k].push(time_left * force, pass.displacement);
    if (pass.records) contacts[k].force.spare += force;
    contacts[k].push((1 - time_left) * force, pass.kick);
  }
  return true;
}

}  // namespace

void Contact::set_rigid(std::size_t side, const RigidState& rigid, float h) {
  const auto k = static_cast<int>(side);
  points[side] = rigid.centre;
  weights[k] = side == 0 ? 1 : -1;
  shares[k] = weights[k] * h * h * rigid.inverse_mass;
  turnings[side] = {rigid.rotation(), false, glm::vec3(0), h * h * glm::mat3(rigid.inverse_inertia)};
}

void Contact::set_grain(std::size_t side, Index particle, const glm::vec4& traits) {
  if (traits.z > 0) turnings[side] = {particle, true, (side == 0 ? -traits.z : traits.z) * normal, glm::mat3(traits.x)};
}

void Contact::find_stiffnesses() {
  const glm::vec3 u = any_across(normal);
  const glm::vec3 v = glm::cross(normal, u);
  // How far the turns move the point along a, for a unit force along b.
  const auto turning = [&](const glm::vec3& a, const glm::vec3& b) {
    float sum = 0;
    for (const Turning& side : turnings)
      sum += side.row != no_index ? glm::dot(glm::cross(side.arm, a), side.compliance * glm::cross(side.arm, b)) : 0;
    return sum;
  };
  const float linear = glm::dot(weights, shares);
  const float uu = turning(u, u);
  const float vv = turning(v, v);
  const float uv = turning(u, v);
  normal_stiffness = 1 / (linear + turning(normal, normal));
  tangent_stiffness = 1 / (linear + (uu + vv) / 2 + std::sqrt((uu - vv) * (uu - vv) / 4 + uv * uv));
}

void begin_stage(std::vector<Contact>& contacts, const StagePass& pass) {
  for (Contact& contact : contacts) {
    if (pass.stage == ContactStage::correction) {
      const float reached = glm::dot(contact.motion(pass.field), contact.normal);
      contact.goal = contact.correction > 0 ? contact.correction : std::min(contact.goal, reached);
      contact.force.spare = glm::vec3(0);
      continue;
    }
    const glm::vec3 force = pass.fraction * contact.force.whole;
    (pass.stage == ContactStage::displacement ? contact.force.spare : contact.force.whole) = force;
    if (pass.stage == ContactStage::fade) continue;
    if (force != glm::vec3(0)) contact.push(force, pass.field, pass.grains);
    if (contact.rolling_length > 0) contact.twist(pass.fraction * contact.torque.whole, pass.field, pass.grains);
  }
}

ContactResidual relax_contacts(std::vector<Contact>& contacts, const RelaxPass& pass) {
  ContactResidual residual;
  for (Contact& contact : contacts) {
    glm::vec3& force = pass.on_spare ? contact.force.spare : contact.force.whole;
    if (pass.momentum) force += *pass.momentum * (force - std::exchange(contact.force.previous, force));
    if (contact.rolling_length > 0 && !pass.on_spare) resist_rolling(contact, pass);
    const glm::vec3 motion = contact.motion(pass.field, pass.grains);
    const float push =
        glm::dot(force, contact.normal) + contact.normal_stiffness * (contact.goal - glm::dot(motion, contact.normal));
    glm::vec3 wanted(0);
    if (push > 0) wanted = push * contact.normal;
    if (push > 0 && pass.with_friction) wanted += friction_against(contact, motion, force, push);
    const glm::vec3 change = wanted - std::exchange(force, wanted);
    if (change != glm::vec3(0)) contact.push(change, pass.field, pass.grains);
    const float size = glm::dot(change / contact.normal_stiffness, change / contact.normal_stiffness);
    residual.include({size, size * contact.residual_weight, size});
  }
  return residual;
}

bool resolve_impacts(Aligned<ManifoldBatch>& batches, const ImpactPass& pass) {
  bool bounced = false;
  std::array<Contact, 4> contacts;
  for (ManifoldBatch& batch : batches) {
    for (std::size_t lane = 0; batch.live >> lane != 0; ++lane) {
      if (batch.restitution[lane] == 0) continue;
      const std::size_t count = corners_in(batch, lane);
      for (std::size_t k = 0; k < count; ++k) contacts[k] = contact_in(batch, lane, k);
      bounced = bounce_together(std::span(contacts).first(count), pass) || bounced;
      for (std::size_t k = 0; pass.records && k < count; ++k) {
        LaneVectors& spare = batch.corners[k].force.spare;
        spare.set(lane, spare.get(lane) + contacts[k].force.spare);
      }
    }
  }
  return bounced;
}

bool resolve_impacts(std::vector<Contact>& contacts, const ImpactPass& pass) {
  bool bounced = false;
  for (Contact& contact : contacts)
    bounced = (contact.restitution > 0 && bounce_together({&contact, 1}, pass)) || bounced;
  return bounced;
}

}  // namespace wobble
