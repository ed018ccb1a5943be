// The last stage of the contact search, which measures candidates exactly.
#pragma once

#include <algorithm>
#include <cmath>

#include "sim/collision/surface/contact_search.h"

namespace wobble {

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

  // Friction and restitution.
  glm::vec2 between(Source first, Source second) const {
    const SourceTraits& a = s.model.sources[first];
    const SourceTraits& b = s.model.sources[second];
    return glm::vec2(a.friction + b.friction, a.restitution + b.restitution) / 2.0F;
  }
};

// Takes encounters one at a time, measures them in batches, and keeps those that are contacts.
class ContactSearch::Sieve {
 public:
  struct Ticket {
    float* thickness;  // Null for a probe, which has its own.
    float* distance;
    float amount;  // A listed pair's travel, or a probe's thickness.
    glm::vec2 material;
  };

  Sieve(const Query& query, std::array<std::vector<Contact>, 2>& found) : query_(query), found_(found) {
    for (std::vector<Contact>& contacts : found) contacts.clear();
  }

  // Takes a ticket's parts one by one: copying a whole one just after it is written stalls the processor.
  void add(const Encounter& encounter, float* thickness, float* distance, float amount, const glm::vec2& material) {
    const std::size_t kind = encounter.with_triangle ? 1 : 0;
    Ticket& ticket = tickets_[kind][lists_[kind].size()];
    ticket.thickness = thickness;
    ticket.distance = distance;
    ticket.amount = amount;
    ticket.material = material;
    lists_[kind].add(encounter.points);
    if (lists_[kind].size() == EncounterList::capacity) flush(kind);
  }

  void flush(std::size_t kind) {
    EncounterList& list = lists_[kind];
    list.measure(query_.points.position.data(), query_.points.displacement.data());
    for (std::size_t k = 0; k < list.size(); ++k) {
      const auto& [nearest, gap] = list.results[k];
      const Ticket& ticket = tickets_[kind][k];
      float thickness = ticket.amount;
      if (ticket.thickness != nullptr) {
        *ticket.distance = nearest.distance + ticket.amount;
        if (*ticket.thickness < 0 && gap < query_.share * -*ticket.thickness) settle(list[k], ticket);
        thickness = std::abs(*ticket.thickness);
      }
      if (gap < query_.share * thickness && thickness > 0 && nearest.distance > 1e-8F && query_.can_move(list[k])) {
        found_[kind].push_back({list[k], nearest, thickness, ticket.material.x, ticket.material.y});
      }
    }
    list.clear();
  }

 private:
  static constexpr float rest_share = 0.6F;  // Parts of one body keep at most this share of their distance at rest.

  static Quad quad_of(const Encounter& encounter, const Field& field) {
    const auto& [a, b, c, d] = encounter.points;
    return {xyz(field[a]), xyz(field[b]), xyz(field[c]), xyz(field[d])};
  }

  void settle(const Encounter& encounter, const Ticket& ticket) const {
    const float at_rest =
        measure(quad_of(encounter, query_.s.model.structure->rest_position), {}, encounter.with_triangle)
            .nearest.distance;
    // The two lips of a crack were one edge, and pass each other freely.
    *ticket.thickness = at_rest < -0.01F * *ticket.thickness ? 0 : std::min(-*ticket.thickness, rest_share * at_rest);
  }

  const Query& query_;
  std::array<std::vector<Contact>, 2>& found_;
  std::array<EncounterList, 2> lists_{EncounterList(false), EncounterList(true)};
  std::array<std::array<Ticket, EncounterList::capacity>, 2> tickets_;
};

}  // namespace wobble
