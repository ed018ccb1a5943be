#include "sim/collision/surface/contact_search.h"

#include <algorithm>
#include <cmath>

namespace wobble {
namespace {

constexpr float rounding = 2e-5F;            // m, added to every bound
constexpr float rest_share = 0.6F;           // Parts of one body keep at most this share of their distance at rest.
constexpr std::uint64_t forget_after = 512;  // visits

template <std::size_t N>
Box box_of(const std::array<Index, N>& cell, const Field& position) {
  Box box;
  for (const Index point : cell) box.include(xyz(position[point]));
  return box;
}

template <class Cell>
Box swept_box(const Cell& cell, const Points& points) {
  Box box;
  for (const Index point : cell) {
    box.include(xyz(points.position[point]));
    box.include(xyz(points.position[point] + points.displacement[point]));
  }
  return box;
}

Quad quad_of(const Encounter& encounter, const Field& field) {
  const auto& [a, b, c, d] = encounter.points;
  return {xyz(field[a]), xyz(field[b]), xyz(field[c]), xyz(field[d])};
}

// A connected piece of surface whose normals all lie within a half space cannot fold onto itself (Volino and
// Magnenat-Thalmann 1994). The bounds leave a wide margin, and also fail where it is squeezed within its plane.
bool too_flat_to_touch(const Patch& first, const Patch& second, Index second_number) {
  if (&first == &second) return first.flatness > 0.45F;
  const float least = std::min(first.flatness, second.flatness);
  return least > 0.45F && least * glm::dot(first.normal, second.normal) > 0.45F &&
         std::ranges::binary_search(first.neighbours, second_number);
}

// The cells of a patch that are near a box, with their own boxes.
template <std::size_t N>
struct NearCells {
  std::array<std::pair<std::array<Index, N>, Box>, 48> cells;
  std::size_t count = 0;

  NearCells(const std::vector<std::array<Index, N>>& all, const Field& position, const Box& other, float reach) {
    for (const auto& cell : all) {
      cells[count] = {cell, box_of(cell, position)};
      count += cells[count].second.gap(other) < reach ? 1 : 0;
    }
  }
  auto list() const { return std::span(cells).first(count); }
};

}  // namespace

struct ContactSearch::Query {
  const Substep& s;
  const Points& points;
  float share;

  bool meets_others(std::size_t body) const { return s.model.sources[body].collides && !s.model.sources[body].tracer; }
  bool meets_itself(std::size_t body) const {
    return s.model.sources[body].self_collision && !s.model.sources[body].tracer;
  }

  bool can_move(const Encounter& encounter) const {
    return std::ranges::any_of(encounter.points, [&](Index point) { return points.position[point].w > 0; });
  }

  void consider(const Contact& contact, Quad quad, std::vector<Contact>& found) const {
    for (std::size_t k = 0; k < 4; ++k) quad[k] += xyz(points.displacement[contact.encounter.points[k]]);
    const bool apart = contact.nearest.normal != glm::vec3(0);
    if (apart && plane_gap(quad, contact.encounter.with_triangle, contact.nearest.normal) < share * contact.thickness &&
        can_move(contact.encounter)) {
      found.push_back(contact);
    }
  }

  Contact between(Source first, Source second) const {
    const SourceTraits& a = s.model.sources[first];
    const SourceTraits& b = s.model.sources[second];
    return {.friction = (a.friction + b.friction) / 2, .restitution = (a.restitution + b.restitution) / 2};
  }
};

void ContactSearch::choose_bodies(const Query& query, std::span<const Probe> probes) {
  const std::vector<BodyShape>& shapes = structure_->bodies;
  body_boxes_.assign(shapes.size(), {});
  probe_boxes_.clear();
  for (const Probe& probe : probes)
    probe_boxes_.push_back(swept_box(probe.ends, query.points).grown(contact_reach * probe.radius));
  for (std::size_t body = 0; body < shapes.size(); ++body) {
    if (shapes[body].is_loose() || query.s.model.sources[body].tracer) continue;
    Box box;
    float sum = 0;
    for (std::size_t i = shapes[body].particles.begin; i < shapes[body].particles.end; ++i) {
      const glm::vec3 end = xyz(query.points.position[i] + query.points.displacement[i]);
      box.include(xyz(query.points.position[i]));
      box.include(end);
      sum += end.x + end.y + end.z;
    }
    // A body that has blown up would meet everything everywhere, and the run is about to stop.
    const Patch& patch = patches_.list[patches_.nodes[patches_.nodes_of[body].begin].patch];
    const float sane_size = 1e3F * patch.longest_edge * static_cast<float>(shapes[body].particles.size());
    if (std::isfinite(sum) && (shapes[body].punctured || glm::distance(box.low, box.high) < sane_size))
      body_boxes_[body] = box.grown(2 * patch.radius);
  }
  bodies_.clear();
  for (std::size_t body = 0; body < shapes.size(); ++body) {
    const Box& box = body_boxes_[body];
    if (box.low.x > box.high.x) continue;
    bool wanted = query.meets_itself(body);
    for (std::size_t other = 0; !wanted && query.meets_others(body) && other < shapes.size(); ++other) {
      wanted = other != body && query.meets_others(other) && box.gap(body_boxes_[other]) < 0;
    }
    for (std::size_t k = 0; !wanted && k < probes.size(); ++k) {
      wanted = (probes[k].collider != nullptr || (probes[k].source != body && query.meets_others(body))) &&
               box.gap(probe_boxes_[k]) < 0;
    }
    if (wanted) bodies_.push_back(static_cast<Source>(body));
  }
}

void ContactSearch::update_body(const Query& query, std::size_t body) {
  const Range range = patches_.nodes_of[body];
  const std::size_t parts = range.size() > 400 ? 2 : 1;
  query.s.workers.for_each(parts, [&](std::size_t part) {
    for (std::size_t index = range.begin + range.size() * part / parts;
         index < range.begin + range.size() * (part + 1) / parts; ++index) {
      Patches::Node& node = patches_.nodes[index];
      if (node.second == 0)
        node.box = patches_.list[node.patch].update(query.points.position, query.points.displacement,
                                                    query.meets_itself(body));
    }
  });
  for (std::size_t index = range.end; index-- > range.begin;) {
    Patches::Node& node = patches_.nodes[index];
    if (node.second == 0) continue;
    node.box = patches_.nodes[index + 1].box;
    node.box.include(patches_.nodes[node.second].box.low);
    node.box.include(patches_.nodes[node.second].box.high);
  }
}

void ContactSearch::pair_patches(Index first, Index second) {
  if (too_flat_to_touch(patches_.list[first], patches_.list[second], second)) return;
  std::vector<Neighbourhood>& known = neighbourhoods_[first];
  auto near = std::ranges::find(known, second, &Neighbourhood::other);
  if (near == known.end()) {
    near = std::ranges::find_if(known, [&](const Neighbourhood& old) { return old.visit + forget_after < visit_; });
    if (near == known.end()) near = known.emplace(near);
    near->other = second;
    near->margin = -1;
  }
  near->visit = visit_;
  pairs_.push_back({first, static_cast<Index>(near - known.begin())});
}

void ContactSearch::pair_nodes(Index first, Index second) {
  const Patches::Node& a = patches_.nodes[first];
  const Patches::Node& b = patches_.nodes[second];
  if (!(a.box.gap(b.box) < 0)) return;
  if (a.second == 0 && b.second == 0) return pair_patches(a.patch, b.patch);
  if (first == second) {
    pair_nodes(first + 1, first + 1);
    pair_nodes(first + 1, a.second);
    return pair_nodes(a.second, a.second);
  }
  const bool split_first = b.second == 0 || (a.second != 0 && a.second - first >= b.second - second);
  split_first ? pair_nodes(first + 1, second) : pair_nodes(first, second + 1);
  split_first ? pair_nodes(a.second, second) : pair_nodes(first, b.second);
}

void ContactSearch::list_candidates(const Query& query, const Patch& first, Neighbourhood& near) const {
  const Patch& second = patches_.list[near.other];
  const Field& position = query.points.position;
  const float thickness = first.radius + second.radius;
  const float reach = contact_reach * thickness + near.margin;
  const float unsettled = first.body == second.body ? -thickness : thickness;
  std::array<Box, 2> bounds;
  for (const glm::vec3& point : first.seen) bounds[0].include(point);
  for (const glm::vec3& point : second.seen) bounds[1].include(point);
  near.candidates.clear();

  const NearCells<2> own_edges(first.edges, position, bounds[1], reach);
  const NearCells<2> other_edges(second.edges, position, bounds[0], reach);
  for (std::size_t k = 0; k < own_edges.count; ++k) {
    const auto& [a, box] = own_edges.cells[k];
    for (const auto& [b, other_box] : other_edges.list().subspan(&first == &second ? k + 1 : 0)) {
      const float gap = box.gap(other_box);
      if (gap < reach && a[0] != b[0] && a[0] != b[1] && a[1] != b[0] && a[1] != b[1])
        near.candidates.push_back({{{a[0], a[1], b[0], b[1]}, false}, gap, unsettled});
    }
  }
  for (std::size_t side = 0; side < (&first == &second ? 1 : 2); ++side) {
    const Patch& with_points = side == 0 ? first : second;
    const NearCells<3> triangles((side == 0 ? second : first).triangles, position, bounds[side], reach);
    // A rope's ends are points too.
    const std::size_t count = with_points.triangles.empty() ? with_points.vertices.size() : with_points.points.size();
    for (std::size_t k = 0; k < count; ++k) {
      const Index point = with_points.triangles.empty() ? with_points.vertices[k] : with_points.points[k][0];
      const Box box{xyz(position[point]), xyz(position[point])};
      if (!(box.gap(bounds[1 - side]) < reach)) continue;
      for (const auto& [t, other_box] : triangles.list()) {
        const float gap = box.gap(other_box);
        if (gap < reach && point != t[0] && point != t[1] && point != t[2])
          near.candidates.push_back({{{point, t[0], t[1], t[2]}, true}, gap, unsettled});
      }
    }
  }
}

void ContactSearch::search_pair(const Query& query, const Patch& first, Neighbourhood& near,
                                std::vector<Contact>& found) const {
  const Patch& second = patches_.list[near.other];
  near.travel += static_cast<float>(glm::distance(first.shift - second.shift, near.shift) + first.spread +
                                    second.spread - near.spread);
  near.shift = first.shift - second.shift;
  near.spread = first.spread + second.spread;
  const float ahead =
      glm::distance(first.motion, second.motion) + first.motion_spread + second.motion_spread + rounding;
  const float spare = (contact_reach - query.share) * (first.radius + second.radius);
  if (!(near.travel + ahead < near.margin + spare) || near.margin < 0) {
    near.travel = 0;
    near.margin = 2 * ahead + 0.2F * std::min(first.longest_edge, second.longest_edge);
    list_candidates(query, first, near);
  }

  Contact contact = query.between(first.body, second.body);
  const float lost = near.travel + ahead;
  for (Candidate& candidate : near.candidates) {
    if (candidate.distance - lost > query.share * std::abs(candidate.thickness)) continue;
    const Quad quad = quad_of(candidate.encounter, query.points.position);
    contact.nearest = proximity(quad, candidate.encounter.with_triangle);
    candidate.distance = contact.nearest.distance + near.travel;
    if (contact.nearest.distance - ahead > query.share * std::abs(candidate.thickness)) continue;
    if (candidate.thickness < 0) {
      const float at_rest =
          proximity(quad_of(candidate.encounter, structure_->rest_position), candidate.encounter.with_triangle)
              .distance;
      candidate.thickness = std::min(-candidate.thickness, rest_share * at_rest);
      // The two lips of a crack were one edge, and pass each other freely.
      if (at_rest < 1e-4F * first.longest_edge) {
        candidate.distance = std::numeric_limits<float>::infinity();
        continue;
      }
    }
    contact.encounter = candidate.encounter;
    contact.thickness = candidate.thickness;
    query.consider(contact, quad, found);
  }
}

void ContactSearch::search_probe(const Query& query, const Probe& probe, const Box& box, Index index,
                                 std::vector<Contact>& found) const {
  const Patches::Node& node = patches_.nodes[index];
  if (!(node.box.gap(box) < 0)) return;
  if (node.second != 0) {
    search_probe(query, probe, box, index + 1, found);
    return search_probe(query, probe, box, node.second, found);
  }
  const Patch& patch = patches_.list[node.patch];
  // A round collider bulges between two particles by edge²/(8 radius). Within the thickness, that is hidden.
  if (probe.collider != nullptr && patch.longest_edge * patch.longest_edge < 4 * probe.radius * patch.radius) return;
  Contact contact = probe.collider != nullptr ? Contact{.friction = probe.collider->friction}
                                              : query.between(probe.source, patch.body);
  contact.thickness = probe.radius + patch.radius;
  const auto test = [&](const auto& cell, const Encounter& encounter) {
    if (!(swept_box(cell, query.points).gap(box) < contact_reach * patch.radius)) return;
    const Quad quad = quad_of(contact.encounter = encounter, query.points.position);
    contact.nearest = proximity(quad, encounter.with_triangle);
    query.consider(contact, quad, found);
  };
  const auto [from, to] = probe.ends;
  if (from == to && !patch.triangles.empty()) {
    for (const Triangle& t : patch.triangles) test(t, {{from, t[0], t[1], t[2]}, true});
  } else {
    for (const auto& edge : patch.edges) test(edge, {{from, to, edge[0], edge[1]}, false});
  }
}

void ContactSearch::find(const Substep& s, const Points& points, std::span<const Probe> probes, float share,
                         std::vector<Contact>& contacts) {
  if (structure_ != s.model.structure) {
    structure_ = s.model.structure;
    patches_ = make_patches(*structure_);
    neighbourhoods_.assign(patches_.list.size(), {});
  }
  const Query query{s, points, share};
  const auto root = [&](Source body) { return static_cast<Index>(patches_.nodes_of[body].begin); };
  ++visit_;
  contacts.clear();
  pairs_.clear();
  choose_bodies(query, probes);
  for (const Source body : bodies_) update_body(query, body);
  for (const Source first : bodies_) {
    for (const Source second : bodies_) {
      if (first == second ? query.meets_itself(first)
                          : first < second && query.meets_others(first) && query.meets_others(second))
        pair_nodes(root(first), root(second));
    }
  }

  const std::size_t tasks = bodies_.empty() ? 0 : pairs_.size() + probes.size();
  const std::size_t parts = tasks > 128 ? parts_.size() : 1;
  s.workers.for_each_uneven(parts, [&](std::size_t part) {
    parts_[part].clear();
    for (std::size_t task = tasks * part / parts; task < tasks * (part + 1) / parts; ++task) {
      if (task < pairs_.size()) {
        search_pair(query, patches_.list[pairs_[task][0]], neighbourhoods_[pairs_[task][0]][pairs_[task][1]],
                    parts_[part]);
        continue;
      }
      const Probe& probe = probes[task - pairs_.size()];
      for (const Source body : bodies_) {
        if (probe.collider != nullptr || (probe.source != body && query.meets_others(body)))
          search_probe(query, probe, probe_boxes_[task - pairs_.size()], root(body), parts_[part]);
      }
    }
  });
  for (const std::vector<Contact>& part : std::span(parts_).first(parts))
    contacts.insert(contacts.end(), part.begin(), part.end());
}

}  // namespace wobble
