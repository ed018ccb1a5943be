#include "sim/collision/solver/contact_cache.h"

#include <utility>

namespace wobble {
namespace {

template <class Batch>
void list_batches(const Aligned<Batch>& batches, bool rolls, std::vector<ContactForce>& forces) {
  for (const Batch& batch : batches) {
    for_each_lane(batch, [&](std::size_t lane) {
      const glm::vec3 force = batch.force.get(lane);
      if (force == glm::vec3(0)) return;
      forces.push_back({Batch::kind, batch.name(lane), force});
      if constexpr (requires { batch.torque; }) {
        if (rolls) forces.back().torque = batch.torque.get(lane);
      }
    });
  }
}

void list_manifolds(const Aligned<ManifoldBatch>& batches, std::vector<ContactForce>& forces) {
  for (const ManifoldBatch& batch : batches) {
    for_each_lane(batch, [&](std::size_t lane) {
      glm::vec3 torque = batch.rolls ? batch.rolling.whole.get(lane) : glm::vec3(0);
      for (std::size_t corner = 0; corner < batch.corner_count; ++corner) {
        if (const glm::vec3 force = batch.corners[corner].force.whole.get(lane); force != glm::vec3(0))
          forces.push_back(
              {ContactKind::manifold, batch.name(lane, corner), force, 0, std::exchange(torque, glm::vec3(0))});
      }
    });
  }
}

}  // namespace

void list_forces(const ContactSet& set, ContactKind kind, std::vector<ContactForce>& forces) {
  switch (kind) {
    case ContactKind::spheres:
      for (const ContactGroup& slab : set.slabs) list_batches(slab.spheres, set.rolls, forces);
      return list_batches(set.seam.spheres, set.rolls, forces);
    case ContactKind::surfaces:
      return list_batches(set.seam.surfaces, set.rolls, forces);
    case ContactKind::collider:
      for (const ContactGroup& chunk : std::span(set.chunks).first(set.separate ? 0 : set.chunks.size()))
        list_batches(chunk.colliders, set.rolls, forces);
      return;
    case ContactKind::manifold:
      return list_manifolds(set.rigid.manifolds, forces);
    case ContactKind::rigid_soft:
      for (const Contact& contact : set.rigid.points) {
        if (contact.force.whole != glm::vec3(0))
          forces.push_back({kind, contact.name, contact.force.whole, 0, contact.torque.whole});
      }
      return;
    case ContactKind::length:
      return list_batches(set.lengths, false, forces);
    case ContactKind::joint:
      return;
  }
}

void ContactCache::Table::index() {
  if (forces.empty()) return;
  heads.assign(4 * forces.size(), no_index);
  links.resize(forces.size());
  for (auto k = static_cast<Index>(forces.size()); k-- > 0;)
    links[k] = std::exchange(heads[bucket_of(forces[k].points[0], forces[k].points[1])], k);
}

void ContactCache::load(std::span<const ContactForce> forces) {
  for (Table& table : tables_) {
    table.forces.clear();
    table.in_set = false;
  }
  for (const ContactForce& force : forces) tables_[static_cast<std::size_t>(force.kind)].forces.push_back(force);
  for (Table& table : tables_) table.index();
}

void ContactCache::keep(const ContactSet& set, ContactKind kind) {
  Table& table = tables_[static_cast<std::size_t>(kind)];
  if (!std::exchange(table.in_set, true)) return;
  table.forces.clear();
  list_forces(set, kind, table.forces);
  table.index();
}

template <class Batch>
void ContactCache::restore(Aligned<Batch>& batches) const {
  for (Batch& batch : batches) {
    for_each_lane(batch, [&](std::size_t lane) {
      const ContactForce& known = find(Batch::kind, batch.name(lane));
      batch.force.set(lane, known.force);
      if constexpr (requires { batch.torque; }) {
        if (known.torque != glm::vec3(0)) batch.torque.set(lane, known.torque);
      }
    });
  }
}

template void ContactCache::restore(Aligned<SurfaceBatch>&) const;
template void ContactCache::restore(Aligned<ColliderBatch>&) const;
template void ContactCache::restore(Aligned<LengthBatch>&) const;

}  // namespace wobble
