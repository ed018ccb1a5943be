#include "sim/collision/detection/contact_meter.h"

#include "sim/collision/detection/collider_sweep.h"
#include "sim/collision/solver/contact_list.h"

namespace wobble {

void clear_spare_forces(ContactSet& set) {
  const auto clear = [](auto& batches) {
    for (auto& batch : batches) batch.spare = {};
  };
  for (ContactGroup& slab : set.slabs) clear(slab.spheres);
  clear(set.seam.spheres);
  clear(set.seam.surfaces);
  for (ContactGroup& chunk : set.chunks) clear(chunk.colliders);
  for (Contact& contact : set.rigid.points) contact.force.spare = glm::vec3(0);
  for (ManifoldBatch& batch : set.rigid.manifolds) {
    for (ManifoldPoints& corner : batch.corners) corner.force.spare = {};
  }
}

Agent ContactMeter::agent_of(ContactKind kind, Index point) const {
  if (point < first_collider_point) return meter_.agent_of(point);
  Index number = point - first_collider_point;
  if (kind == ContactKind::collider) number /= features_per_collider;
  if (kind == ContactKind::surfaces)
    number = (*std::ranges::upper_bound(points_.owners, number, {}, [](const auto& owner) { return owner[0]; }))[1];
  return {Agent::Kind::collider, number};
}

void ContactMeter::add_pair(ContactKind kind, const ContactName& name, const glm::dvec3& force,
                            const glm::dvec3& torque, const glm::dvec3& place) const {
  const Agent first = agent_of(kind, name[0]);
  const Agent second = agent_of(kind, name[kind == ContactKind::surfaces ? 3 : 1]);
  meter_.add(first, second, scale_ * force, place, torque);
  meter_.add(second, first, -scale_ * force, place, -torque);
}

glm::dvec3 ContactMeter::add_to_points(const std::array<Index, 4>& points, const glm::vec4& weights,
                                       const glm::dvec3& force) const {
  glm::dvec4 sum(0);
  for (int k = 0; k < 4; ++k) {
    if (weights[k] == 0) continue;
    meter_.add_to_pin(points[k], scale_ * weights[k] * force);
    sum += std::abs(double{weights[k]}) * glm::dvec4(xyz(s_.particles.position[points[k]]), 1);
  }
  return glm::dvec3(sum) / sum.w;
}

void ContactMeter::add(const Contact& contact, bool spare) const {
  const glm::dvec3 force = spare ? contact.force.spare : contact.force.whole;
  if (force == glm::dvec3(0)) return;
  glm::dvec3 place = add_to_points(contact.points, contact.weights, force);
  if (contact.turnings[0].row != no_index)
    place = xyz(s_.particles.position[contact.points[0]]) + contact.turnings[0].arm;
  add_pair(contact.kind, contact.name, force, spare ? glm::vec3(0) : contact.torque.whole, place);
}

// A cloth lies on a collider with thousands of particles. Those of one batch are told as one force and a couple.
void ContactMeter::add_as_one(const ColliderBatch& batch, bool spare) const {
  const LaneVectors& forces = spare ? batch.spare : batch.force;
  const glm::vec4* places = &s_.particles.position[batch.first];
  const std::size_t first = std::countr_zero(batch.live);
  glm::vec3 sum(0);
  glm::vec3 moment(0);
  glm::vec4 middle(0);
  for_each_lane(batch, [&](std::size_t lane) {
    const glm::vec3 force = forces.get(lane);
    if (force == glm::vec3(0)) return;
    const glm::vec3 arm = xyz(places[lane] - places[first]);
    sum += force;
    moment += glm::cross(arm, force);
    middle += glm::length(force) * glm::vec4(arm, 1);
  });
  if (middle.w == 0) return;
  const glm::vec3 arm = xyz(middle) / middle.w;
  add_pair(ColliderBatch::kind, batch.name(first), sum, scale_ * glm::dvec3(moment - glm::cross(arm, sum)),
           xyz(places[first]) + arm);
}

template <class Batch>
void ContactMeter::add_batches(const Aligned<Batch>& batches, bool spare, bool rolls) const {
  for (const Batch& batch : batches) {
    if constexpr (Batch::kind == ContactKind::collider) {
      if (batch.live == 0) continue;
      const Index first = batch.first + std::countr_zero(batch.live);
      if (!rolls && s_.particles.source[first] == s_.particles.source[batch.first + std::bit_width(batch.live) - 1]) {
        if (meter_.watches_whole(first) || meter_.watches(agent_of(Batch::kind, batch.name(0)[1])))
          add_as_one(batch, spare);
        continue;
      }
    }
    for_each_lane(batch, [&](std::size_t lane) {
      const glm::vec3 force = (spare ? batch.spare : batch.force).get(lane);
      if (force == glm::vec3(0)) return;
      const ContactName name = batch.name(lane);
      glm::dvec3 place;
      if constexpr (Batch::kind == ContactKind::surfaces) {
        const auto matters = [&](Index point) { return point >= first_collider_point || meter_.watches_row(point); };
        if (std::ranges::none_of(name, matters)) return;
        std::array<Index, 4> points{};
        glm::vec4 weights;
        for (int k = 0; k < 4; ++k)
          std::tie(points[k], weights[k]) = std::pair(batch.points[k][lane], batch.weights[k][lane]);
        place = add_to_points(points, weights, force);
      } else {
        constexpr bool of_pair = Batch::kind == ContactKind::spheres;
        if (of_pair && !meter_.watches_row(name[0]) && !meter_.watches_row(name[1])) return;
        add_to_points(name, {1, of_pair ? -1 : 0, 0, 0}, force);
        place =
            xyz(s_.particles.position[name[0]]) - (rolls ? s_.particles.radius[name[0]] : 0) * batch.normal.get(lane);
      }
      add_pair(Batch::kind, name, force, rolls && !spare ? batch.torque.get(lane) : glm::vec3(0), place);
    });
  }
}

void ContactMeter::add_pull(Index first, Index second, const glm::dvec3& force) const {
  meter_.add_to_pin(first, scale_ * force);
  meter_.add_to_pin(second, -scale_ * force);
  meter_.add_tension(first, second, scale_ * glm::length(force));
}

void ContactMeter::add(const ContactSet& set, bool spare) const {
  if (meter_.watches_bodies()) {
    for (const ContactGroup& slab : set.slabs) add_batches(slab.spheres, spare, set.rolls);
    add_batches(set.seam.spheres, spare, set.rolls);
    for (const Contact& contact : set.rigid.points) add(contact, spare);
  }
  add_batches(set.seam.surfaces, spare, set.rolls);
  for (const ContactGroup& chunk : set.chunks) add_batches(chunk.colliders, spare, set.rolls);
  for (const ManifoldBatch& batch : set.rigid.manifolds) {
    for_each_lane(batch, [&](std::size_t lane) {
      const Index other = batch.others[lane];
      if (other < first_collider_point && !meter_.watches_row(other) && !meter_.watches_row(batch.points[0][lane]))
        return;
      for (std::size_t k = 0, count = corners_in(batch, lane); k < count; ++k) {
        const ManifoldPoints& corner = batch.corners[k];
        add_pair(ContactKind::manifold, {batch.points[0][lane], other},
                 (spare ? corner.force.spare : corner.force.whole).get(lane),
                 k == 0 && batch.rolls && !spare ? batch.rolling.whole.get(lane) : glm::vec3(0),
                 xyz(s_.particles.position[batch.points[0][lane]]) + corner.arms[0].get(lane));
      }
    });
  }
  for (const LengthBatch& batch : std::span(set.lengths).first(spare ? 0 : set.lengths.size())) {
    for_each_lane(batch, [&](std::size_t lane) {
      if (const glm::vec3 force = batch.force.get(lane); force != glm::vec3(0))
        add_pull(batch.points[0][lane], batch.points[1][lane], force);
    });
  }
}

}  // namespace wobble
