// The forces that contacts bore last, by name. The next solve starts from them (warm starting).
#pragma once

#include <span>
#include <vector>

#include "sim/collision/solver/contact_set.h"

namespace wobble {

// Adds those of one kind that bear any. Joints are not in it, since their rows are made independent anew each time.
void list_forces(const ContactSet& set, ContactKind kind, std::vector<ContactForce>& forces);

class ContactCache {
 public:
  void load(std::span<const ContactForce> forces);
  // Before the set's rows of this kind are written again. The first time after a load they are stale, and are ignored.
  void keep(const ContactSet& set, ContactKind kind);

  std::span<const ContactForce> all(ContactKind kind) const { return tables_[static_cast<std::size_t>(kind)].forces; }

  // Calls visit(force) for each whose name begins with these two.
  template <class Visit>
  void for_each_between(ContactKind kind, Index first, Index second, const Visit& visit) const {
    const Table& table = tables_[static_cast<std::size_t>(kind)];
    if (table.forces.empty()) return;
    for (Index k = table.heads[table.bucket_of(first, second)]; k != no_index; k = table.links[k]) {
      if (table.forces[k].points[0] == first && table.forces[k].points[1] == second) visit(table.forces[k]);
    }
  }

  // It is zero if the contact is new.
  const ContactForce& find(ContactKind kind, const ContactName& name) const {
    const ContactForce* found = &none_;
    for_each_between(kind, name[0], name[1], [&](const ContactForce& known) {
      if (known.points[2] == name[2] && known.points[3] == name[3]) found = &known;
    });
    return *found;
  }

  // Gives each live lane its force. The others keep theirs.
  template <class Batch>
  void restore(Aligned<Batch>& batches) const;

 private:
  struct Table {
    std::vector<ContactForce> forces;
    std::vector<Index> heads, links;  // of the buckets' lists
    bool in_set = false;              // The set's forces are newer.

    std::size_t bucket_of(Index first, Index second) const {
      const std::uint32_t hash = (first * 0x9e3779b1U + second) * 0x85ebca77U;
      return hash * std::uint64_t{heads.size()} >> 32U;
    }
    void index();
  };

  std::array<Table, contact_kinds> tables_;
  ContactForce none_;
};

}  // namespace wobble
