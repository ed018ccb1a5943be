#include "sim/collision/detection/surface_contacts.h"

#include <algorithm>
#include <bit>
#include <ranges>

namespace wobble {
namespace {

std::size_t hash_of(const ContactName& points) {
  const std::uint64_t mixed =
      (points[0] * 0x9e3779b1ULL + points[1] * 0x85ebca77ULL + points[2] * 0xc2b2ae3dULL + points[3]) *
      0x9e3779b97f4a7c15ULL;
  return mixed >> 40U;
}

ContactName name_of(const SurfaceContact& contact, const Particles& particles) {
  ContactName points = contact.pair.points;
  for (Index& point : points)
    point += point < particles.count ? 0 : first_collider_point - static_cast<Index>(particles.count);
  return points;
}

bool take(const SurfaceUpdate& update, ContactSet& set) {
  set.seam.idle_surfaces = update.idle_batches;
  if (!update.stale) set.summary.include(update.summary);
  return !update.stale;
}

}  // namespace

// The entry of the table that has this name, or else an empty one.
Index& SurfaceContacts::entry_of(const ContactName& name) {
  std::size_t slot = hash_of(name) & (table_.size() - 1);
  while (table_[slot] != no_index && placed_[table_[slot]].name != name) slot = (slot + 1) & (table_.size() - 1);
  return table_[slot];
}

void SurfaceContacts::list(const Substep& s, const SurfaceSearch& search) {
  if (topology_ != s.model.topology) cones_ = NormalCones(*(topology_ = s.model.topology));
  const std::span near = search.near();
  const std::span parts = std::span(parts_).first(near.size() > tuning::fewest_shared ? parts_.size() : 1);
  s.workers.for_each_uneven(parts.size(), [&](std::size_t part) {
    const std::size_t first = near.size() * part / parts.size();
    parts[part].clear();
    add_contacts(near.subspan(first, near.size() * (part + 1) / parts.size() - first), search.paths(), cones_,
                 parts[part]);
  });
  std::size_t count = 0;
  for (const std::vector<SurfaceContact>& part : parts) count += part.size();
  table_.assign(std::bit_ceil(2 * count + 1), no_index);
  // The triangles and edges round a vertex or an edge each find the same contact.
  for (const SurfaceContact& contact : parts | std::views::join) {
    const ContactName name = name_of(contact, s.particles);
    Index& known = entry_of(name);
    if (known == no_index) {
      known = static_cast<Index>(placed_.size());
      placed_.push_back({&contact, name});
    } else if (contact.thickness > placed_[known].contact->thickness) {
      placed_[known].contact = &contact;
    }
  }
}

void SurfaceContacts::fill(const Substep& s, const SurfaceSearch& search, const Placed& placed, SurfaceBatch& batch,
                           SurfaceFeatures& features) const {
  const SurfaceContact& contact = *placed.contact;
  const Points& points = search.points;
  const std::size_t lane = placed.place % batch_width;
  glm::vec4 inverse_masses;
  for (int k = 0; k < 4; ++k) inverse_masses[k] = points.position[contact.pair.points[k]].w;
  const float inverse_mass = inverse_effective_mass(contact.weights, inverse_masses);
  glm::vec2 sides(0);  // Their inverse masses.
  float radius = contact.thickness / 2;
  for (int k = 0; k < 4; ++k) {
    const Index point = contact.pair.points[k];
    const bool of_collider = point >= s.particles.count;
    features.points[k][lane] = point;
    features.of_particle[k][lane] = of_collider ? 0 : 1;
    features.weights[k][lane] = contact.weights[k];
    if (!of_collider) radius = std::min(radius, s.particles.radius[point]);
    batch.points[k][lane] = of_collider ? std::ranges::min(contact.pair.points) : point;
    batch.weights[k][lane] = of_collider ? 0 : contact.weights[k];
    batch.shares[k][lane] = contact.weights[k] * inverse_masses[k] / inverse_mass;
    sides[contact.weights[k] > 0 ? 0 : 1] += std::abs(contact.weights[k]) * inverse_masses[k];
  }
  radius = std::max(radius, 0.02F * contact.thickness);
  features.thickness[lane] = contact.thickness;
  features.slop[lane] = tolerance::slop * radius;
  features.round[lane] = contact.round ? 1 : 0;
  features.tilt[lane] = contact.tilt;
  features.most_slide[lane] = tuning::contact_margin * std::min(contact.thickness, search.typical_edge() / 2);
  features.mass_ratio[lane] = mass_ratio_of(sides[0], sides[1]);
  batch.normal.set(lane, contact.normal);
  features.normal.set(lane, contact.normal);
  batch.friction[lane] = contact.friction;
  batch.restitution[lane] = contact.restitution;
  batch.compliance[lane] = s.h * s.h * inverse_mass;
  batch.residual_weight[lane] = residual_weight_of(radius, sides[0], sides[1]);

  batch.names[lane] = placed.name;
  batch.torque.set(lane, glm::vec3(0));
}

void SurfaceContacts::clear(ContactSet& set) {
  placed_.clear();
  set.seam.surfaces.clear();
  set.seam.idle_surfaces = 0;
}

void SurfaceContacts::find(const Substep& s, const SurfaceSearch& search, ContactCache& cache, ContactSet& set) {
  cache.keep(set, ContactKind::surfaces);
  Aligned<SurfaceBatch>& batches = set.seam.surfaces;
  if (search.near().empty()) return clear(set);
  placed_.clear();
  list(s, search);

  batcher_.begin(s.particles.count);
  // Those that are likely to stay idle come last, and so get batches of their own.
  for (const bool touching : {true, false}) {
    for (Placed& placed : placed_) {
      if (placed.contact->touches != touching) continue;
      std::array<Index, 4> movable;  // Each is set before it is read.
      const auto can_move = [&](Index point) { return search.points.position[point].w > 0; };
      const auto end = std::ranges::copy_if(placed.contact->pair.points, movable.begin(), can_move).out;
      placed.place = batcher_.place_first_fit({movable.begin(), end});
    }
  }
  batches.resize(batcher_.batches());
  features_.resize(batches.size());
  for (const Placed& placed : placed_)
    fill(s, search, placed, batches[placed.place / batch_width], features_[placed.place / batch_width]);
  for (std::size_t index = 0; index < batches.size(); ++index) {
    batcher_.finish(index, batches[index]);
    features_[index].live = batches[index].live;
    features_[index].bore_load = 0;
    // Dead lanes must name points that exist.
    for (auto& row : features_[index].points)
      std::fill(row.begin() + std::popcount(batches[index].live), row.end(), row[0]);
  }
  cache.restore(batches);
  update_rows(s, search, true, set);
}

bool SurfaceContacts::update_rows(const Substep& s, const SurfaceSearch& search, bool fresh, ContactSet& set) {
  const SurfaceUpdate update = update_surface_rows(features_, search.points, s.h, fresh, set.seam.surfaces);
  for (const auto& [points, roll] : search.rolling) {
    for (const Placed& placed : placed_) {
      const std::size_t lane = placed.place % batch_width;
      const SurfaceFeatures& own = features_[placed.place / batch_width];
      SurfaceBatch& batch = set.seam.surfaces[placed.place / batch_width];
      if (points.contains(own.points.front()[lane]) || points.contains(own.points.back()[lane]))
        batch.carried.set(lane, batch.carried.get(lane) + glm::cross(roll, batch.normal.get(lane)));
    }
  }
  return take(update, set);
}

bool SurfaceContacts::update(const Substep& s, const SurfaceSearch& search, ContactSet& set) {
  return placed_.empty() || update_rows(s, search, false, set);
}

}  // namespace wobble
