#include "sim/collision/solver/contact_list.h"

namespace wobble {
namespace {

void set_points(const SphereBatch& batch, std::size_t lane, float /*h*/, Contact& contact) {
  const Index second = batch.points[1][lane];
  contact.points = {batch.points[0][lane], second, second, second};
  contact.weights = {1, -1, 0, 0};
}

void set_points(const SurfaceBatch& batch, std::size_t lane, float /*h*/, Contact& contact) {
  for (int k = 0; k < 4; ++k) contact.points[k] = batch.points[k][lane], contact.weights[k] = batch.weights[k][lane];
  contact.carried = batch.carried.get(lane);
}

void set_points(const ColliderBatch& batch, std::size_t lane, float h, Contact& contact) {
  contact.points.fill(static_cast<Index>(batch.first + lane));
  contact.weights = {1, 0, 0, 0};
  contact.carried = batch.carried.get(lane);
  contact.carried_turn = batch.carried_turn;
  contact.viscous_friction = batch.viscous_friction / h;
}

template <class Batches, class Visit>
void for_each_manifold(Batches& batches, const Visit& visit) {
  for (auto& batch : batches) {
    for (std::size_t lane = 0; batch.live >> lane != 0; ++lane) visit(batch, lane, corners_in(batch, lane));
  }
}

}  // namespace

std::size_t corners_in(const ManifoldBatch& batch, std::size_t lane) {
  std::size_t count = 0;
  while (count < batch.corner_count && batch.corners[count].normal_stiffness[lane] > 0) ++count;
  return count;
}

Contact contact_in(const ManifoldBatch& batch, std::size_t lane, std::size_t corner) {
  const ManifoldPoints& own = batch.corners[corner];
  Contact contact{
      .kind = ContactKind::manifold,
      .name = batch.name(lane, corner),
      .carried = batch.carried_shift.get(lane) + glm::cross(batch.carried_turn.get(lane), own.arms[1].get(lane)),
      .carried_turn = batch.carried_turn.get(lane),
      .normal = own.normal.get(lane),
      .normal_stiffness = own.normal_stiffness[lane],
      .tangent_stiffness = own.tangent_stiffness[lane],
      .goal = own.goal[lane],
      .overlap = -own.gap[lane],
      .correction = own.correction[lane],
      .friction = batch.friction[lane],
      .restitution = batch.restitution[lane],
      .viscous_friction = batch.viscous_friction[lane],
      .rolling_length = batch.rolling_length[lane],
      .force = {own.force.whole.get(lane)}};
  for (int side = 0; side < (batch.compliance[1][lane] > 0 ? 2 : 1); ++side) {
    const glm::vec3 d = batch.turning_diagonal[side].get(lane);
    const glm::vec3 o = batch.turning_off[side].get(lane);
    const Index centre = batch.points[side == 0 ? 0 : 2][lane];
    contact.points[side] = centre;
    contact.weights[side] = side == 0 ? 1 : -1;
    contact.shares[side] = contact.weights[side] * batch.compliance[side][lane];
    contact.turnings[side] = {
        centre + 1, false, own.arms[side].get(lane), {d.x, o.z, o.y, o.z, d.y, o.x, o.y, o.x, d.z}};
  }
  return contact;
}

void list_contacts(const ContactSet& set, const Model& model, const Particles& particles, float h, bool with_manifolds,
                   std::vector<Contact>& contacts) {
  contacts.clear();
  for_each_particle_contact(set, [&](const auto& batch, std::size_t lane) {
    Contact& contact = contacts.emplace_back(Contact{.kind = batch.kind,
                                                     .name = batch.name(lane),
                                                     .normal = batch.normal.get(lane),
                                                     .goal = batch.goal[lane],
                                                     .overlap = batch.overlap[lane],
                                                     .correction = batch.correction[lane],
                                                     .friction = batch.friction[lane],
                                                     .restitution = batch.restitution[lane],
                                                     .force = {batch.force.get(lane)}});
    set_points(batch, lane, h, contact);
    if (particles.spin.empty()) return;
    const glm::vec4 first = grain_traits(model, particles, contact.points[0], h);
    const glm::vec4 second =
        contact.kind == ContactKind::collider ? glm::vec4(0) : grain_traits(model, particles, contact.points[3], h);
    contact.set_grain(0, contact.points[0], first);
    contact.set_grain(1, contact.points[3], second);
    contact.carried += glm::cross(contact.carried_turn, contact.turnings[0].arm);
    contact.rolling_length = rolling_length_of({first.y, second.y}, {first.z, second.z});
    contact.torque.whole = batch.torque.get(lane);
  });
  contacts.insert(contacts.end(), set.rigid.points.begin(), set.rigid.points.end());
  if (!with_manifolds) return;
  for_each_manifold(set.rigid.manifolds, [&](const ManifoldBatch& batch, std::size_t lane, std::size_t corners) {
    for (std::size_t corner = 0; corner < corners; ++corner)
      contacts.emplace_back(contact_in(batch, lane, corner)).torque.whole =
          batch.rolling.whole.get(lane) / static_cast<float>(corners);
  });
}

void keep_forces(std::span<const Contact> contacts, ContactSet& set) {
  auto contact = contacts.begin();
  for_each_particle_contact(set, [&](ContactRows& batch, std::size_t lane) {
    batch.force.set(lane, contact->force.whole);
    batch.torque.set(lane, contact++->torque.whole);
  });
  for (Contact& own : set.rigid.points) own = *contact++;
  if (contact == contacts.end()) return;
  for_each_manifold(set.rigid.manifolds, [&](ManifoldBatch& batch, std::size_t lane, std::size_t corners) {
    glm::vec3 torque(0);
    for (ManifoldPoints& corner : std::span(batch.corners).first(corners)) {
      corner.force.whole.set(lane, contact->force.whole);
      torque += contact++->torque.whole;
    }
    batch.rolling.whole.set(lane, torque);
  });
}

}  // namespace wobble
