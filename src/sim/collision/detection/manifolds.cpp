#include "sim/collision/detection/manifolds.h"

#include "sim/collision/solver/contact_list.h"
#include "sim/collision/solver/rigid_kernels.h"

namespace wobble {
double Manifolds::margin_of(const Pair& pair) const {
  const double own = rigids_[pair.first].body->inner_radius;
  return tolerance::rigid_margin *
         (pair.second < rigids_.size() ? std::min(own, rigids_[pair.second].body->inner_radius) : own);
}

bool Manifolds::has_edges(Index number) const {
  if (const PlacedCollider* placed = collider_at(number))
    return placed->collider->shape == Shape::box || placed->collider->facets;
  return rigids_[number].body->lever() > 0;
}

ManifoldSides Manifolds::sides_of(const Pair& pair) const {
  const PlacedCollider* placed = collider_at(pair.second);
  return {rigids_[pair.first], placed == nullptr ? &rigids_[pair.second] : nullptr, placed, movers_[pair.first],
          movers_[pair.second]};
}

void Manifolds::begin_frame(const Model& model, const ContactCache& cache) {
  store_.clear(model.topology->rigid_bodies.empty() ? 0 : model.topology->start.count, cache);
  pairs_.clear();
  listed_ = found_in_substep_ = false;
}

// Those that are listed already stay, with their manifolds.
void Manifolds::list_pairs(const Substep& s, const ColliderTree& colliders, const JointContacts& joints) {
  const auto steps = std::min(static_cast<float>(1 / (s.h * s.model.solver.frame_rate)), 16.0F);
  rooms_.clear();
  for (std::size_t k = 0; k < rigids_.size(); ++k) {
    Mover& mover = movers_[k];
    const auto margin = static_cast<float>(tolerance::rigid_margin * rigids_[k].body->inner_radius);
    mover.room = 1.2F * steps * (glm::length(mover.shift) + mover.swing) + margin;
    rooms_.push_back(mover.room + margin / 2);
  }
  joints.list_joined(s, joined_);
  found_.clear();
  for (const RigidPairs::Pair& pair : near_.find(s, rooms_, colliders_, colliders)) {
    if (!std::ranges::binary_search(joined_, pair)) found_.push_back({pair[0], pair[1]});
  }
  merged_.clear();
  const auto number = [](const Pair& pair) { return std::pair(pair.first, pair.second); };
  std::ranges::set_union(pairs_, found_, std::back_inserter(merged_), {}, number, number);
  pairs_.swap(merged_);
}

PairQuery Manifolds::query_of(const Pair& pair) const {
  const RigidState& rigid = rigids_[pair.first];
  const Mover& a = movers_[pair.first];
  const Mover& b = movers_[pair.second];
  const PlacedCollider* placed = collider_at(pair.second);
  const glm::dvec3 arm =
      rigid.pose.centre - (placed != nullptr ? glm::dvec3(placed->origin) : rigids_[pair.second].pose.centre);
  const float flex =
      placed != nullptr && placed->mesh != nullptr ? placed->phase_step * placed->mesh->longest_move() : 0;
  const double swing = b.changes ? glm::length(b.turn) * (glm::length(arm) + rigid.body->outer_radius) + flex : b.swing;
  return {.margin = margin_of(pair),
          .shift = glm::dvec3(a.shift - b.shift) - glm::cross(glm::dvec3(b.turn), arm),
          .turn = a.turn - b.turn,
          .pivot = rigid.pose.centre,
          .flex = flex,
          .ahead = glm::distance(a.shift, b.shift) + a.swing + swing};
}

// A pair that passes quickly is advanced conservatively, so that it is caught by the normal at its touch, and a near
// miss is none.
double Manifolds::find_points(Pair& pair, PairQuery query, RigidPairSearch& search) const {
  using enum RigidShape::Form;
  const PlacedCollider* placed = collider_at(pair.second);
  std::array shapes{
      RigidShape(*rigids_[pair.first].body, rigids_[pair.first].pose),
      placed != nullptr ? RigidShape(*placed) : RigidShape(*rigids_[pair.second].body, rigids_[pair.second].pose)};
  if (shapes[0].is_convex() && shapes[1].is_convex()) std::ranges::for_each(shapes, &RigidShape::take_as_convex);
  if (pair.at_seam) query.supports = {supports_.of(pair.first), supports_.of(pair.second)};
  pair.clearance = static_cast<float>(search.find(shapes[0], shapes[1], query));
  const double margin = query.margin;
  const double ahead = query.ahead;
  if (pair.at_seam) pair.clearance = -1;
  // A corner's path to a face is followed as it is.
  const bool swept = shapes[0].form == mesh && (shapes[1].form == mesh || shapes[1].form == plane);
  if (ahead < 2 * margin || !std::isfinite(ahead) || pair.at_seam || swept) return 0;
  const Mover& a = movers_[pair.first];
  const Mover& b = movers_[pair.second];
  const bool is_convex = shapes[0].form == convex && (shapes[1].form == convex || shapes[1].form == plane);
  const bool has_mesh = shapes[0].form == mesh || shapes[1].form == mesh;
  double time = 0;
  double clearance = pair.clearance;
  for (int round = 0; round < 24; ++round) {
    double gap = has_mesh ? ahead : clearance;
    double closing = ahead;
    for (const Separation& point : search.points) gap = std::min(gap, point.gap);
    if (is_convex && !search.points.empty())
      closing =
          ahead - glm::distance(a.shift, b.shift) - glm::dot(glm::dvec3(a.shift - b.shift), search.points[0].normal);
    if (gap < margin / 2 || !(gap < (1 - time) * closing)) break;
    time += (gap - margin / 4) / closing;
    std::array moved = shapes;
    moved[0].convex.pose = shapes[0].convex.pose.moved(time * glm::dvec3(a.shift), time * glm::dvec3(a.turn));
    moved[1].convex.pose = shapes[1].convex.pose.moved(time * glm::dvec3(b.shift), time * glm::dvec3(b.turn));
    query.pivot = moved[0].convex.pose.centre;
    query.ahead = (1 - time) * ahead;
    clearance = search.find(moved[0], moved[1], query);
    pair.clearance = -1;
  }
  return time;
}

void Manifolds::Finder::keep(double time) {
  search.for_each_manifold([&](std::span<const Separation> points) {
    std::ranges::copy(points, manifolds.emplace_back(Manifold{time, points.size()}).points.begin());
  });
}

// Threads find the points, and one then deals them into the batches, so the order is the same with any number.
void Manifolds::search(const Substep& s, std::span<Pair* const> pairs, Aligned<ManifoldBatch>& batches) {
  const std::size_t parts = pairs.size() * batch_width < tuning::fewest_shared ? 1 : finders_.size();
  const auto pairs_of = [&](std::size_t part) {
    const std::size_t begin = pairs.size() * part / parts;
    return pairs.subspan(begin, pairs.size() * (part + 1) / parts - begin);
  };
  s.workers.for_each_uneven(parts, [&](std::size_t part) {
    Finder& finder = finders_[part];
    finder.manifolds.clear();
    for (Pair* pair : pairs_of(part)) {
      const PairQuery query = query_of(*pair);
      const std::size_t before = finder.manifolds.size();
      finder.keep(find_points(*pair, query, finder.search));
      pair->found = static_cast<Index>(finder.manifolds.size() - before);
      pair->travel = 0;
      pair->tolerance = finder.search.points.empty() ? pair->clearance : static_cast<float>(query.flush());
    }
  });
  for (std::size_t part = 0; part < parts; ++part) {
    std::span<const Manifold> left = finders_[part].manifolds;
    for (Pair* pair : pairs_of(part)) {
      if (pair->found > 0 || !pair->slots.empty())
        store_.replace(s, sides_of(*pair), left.first(pair->found), pair->slots, batches);
      pair->slots.fresh = false;
      left = left.subspan(pair->found);
    }
  }
}

void Manifolds::find_supports(const Aligned<ManifoldBatch>& batches) {
  supports_.clear(rigids_);
  for (const Pair& pair : pairs_) {
    store_.for_each_slot(pair.slots, batches, [&](const ManifoldBatch& batch, std::size_t lane) {
      supports_.add(pair.first, 0, batch, lane);
      supports_.add(pair.second, 1, batch, lane);
    });
  }
  supports_.finish();
}

// Whether nothing but its manifolds can touch in this substep.
bool Manifolds::is_clear(const Pair& pair) const {
  const Mover& a = movers_[pair.first];
  const Mover& b = movers_[pair.second];
  return !b.changes && pair.travel + glm::distance(a.shift, b.shift) + a.swing + b.swing < pair.clearance;
}

bool Manifolds::take_moves(const Substep& s) {
  bool fits = true;
  for (std::size_t k = 0; k < rigids_.size(); ++k) {
    Mover& mover = movers_[k];
    const glm::vec3 shift = xyz(s.displacement[rigids_[k].centre]);
    const glm::vec3 turn = xyz(s.displacement[rigids_[k].rotation()]);
    const auto lever = static_cast<float>(rigids_[k].body->lever());
    mover.stray = glm::distance(shift, mover.shift) + lever * glm::distance(turn, mover.turn);
    if (!found_in_substep_ || mover.stray > tolerance::slop * rigids_[k].body->inner_radius) {
      std::tie(mover.shift, mover.turn, mover.swing) = std::tuple(shift, turn, lever * glm::length(turn));
    } else {
      mover.stray = 0;
    }
    fits = fits && glm::length(mover.shift) + mover.swing < mover.room;
  }
  return fits;
}

void Manifolds::find(const Substep& s, const ColliderContacts& colliders, const JointContacts& joints,
                     ContactSet& set) {
  rigids_ = s.rigids.all();
  colliders_ = colliders.placed();
  Aligned<ManifoldBatch>& batches = set.rigid.manifolds;
  if (rigids_.empty()) return batches.clear();
  if (found_in_substep_) {
    add_missed(s, colliders, joints, set);
  } else {
    if (!listed_) {
      batches.clear();
      movers_.clear();
    }
    movers_.resize(rigids_.size() + colliders_.size());
    for (std::size_t c = 0; c < colliders_.size(); ++c)
      movers_[rigids_.size() + c] = {{colliders_[c].shift, colliders_[c].turn()}, colliders_[c].collider->moves()};
    const bool fits = take_moves(s);
    if (!std::exchange(listed_, true) || !fits) list_pairs(s, colliders.tree(), joints);
    search_stale_pairs(s, batches);
  }
  found_in_substep_ = true;
  aim(s, set);
}

void Manifolds::aim(const Substep& s, ContactSet& set) const {
  const float depth = set_goals(set.rigid.manifolds, tuning::least_weight, s.h);
  set.summary.include(store_.summary());
  set.summary.include({.overlaps = depth > 0, .depth = depth});
}

void Manifolds::search_stale_pairs(const Substep& s, Aligned<ManifoldBatch>& batches) {
  stale_.clear();
  for (Pair& pair : pairs_) {
    if (is_clear(pair) && pair.travel < pair.tolerance) continue;
    pair.at_seam = false;
    stale_.push_back(&pair);
  }
  search(s, stale_, batches);
  std::erase_if(stale_, [&](const Pair* pair) {
    return pair->slots.empty() || !(has_edges(pair->first) || has_edges(pair->second));
  });
  if (stale_.empty()) return;
  find_supports(batches);
  const std::size_t parts = stale_.size() * batch_width < tuning::fewest_shared ? 1 : finders_.size();
  s.workers.for_each(parts, [&](std::size_t part) {
    for (std::size_t k = stale_.size() * part / parts; k < stale_.size() * (part + 1) / parts; ++k) {
      Pair& pair = *stale_[k];
      store_.for_each_slot(
          pair.slots, batches,
          [&, flush = PairQuery{margin_of(pair)}.flush()](const ManifoldBatch& batch, std::size_t lane) {
            pair.at_seam = pair.at_seam ||
                           (has_edges(pair.second) && supports_.hide(pair.first, 0, batch, lane, flush)) ||
                           (has_edges(pair.first) && supports_.hide(pair.second, 1, batch, lane, flush));
          });
    }
  });
  std::erase_if(stale_, [](const Pair* pair) { return !pair->at_seam; });
  search(s, stale_, batches);
}

bool Manifolds::add_missed(const Substep& s, const ColliderContacts& colliders, const JointContacts& joints,
                           ContactSet& set) {
  Aligned<ManifoldBatch>& batches = set.rigid.manifolds;
  if (!take_moves(s)) list_pairs(s, colliders.tree(), joints);
  bool missed = false;
  bool has_supports = false;
  Finder& finder = finders_[0];
  for (Pair& pair : pairs_) {
    if (movers_[pair.first].stray + movers_[pair.second].stray == 0 || is_clear(pair)) continue;
    PairQuery query = query_of(pair);
    query.is_solved = true;
    // What the solve has left of the points that it had is no miss.
    double left = 0;
    store_.for_each_slot(pair.slots, batches, [&](const ManifoldBatch& batch, std::size_t lane) {
      for (std::size_t k = 0, count = corners_in(batch, lane); k < count; ++k) {
        const ManifoldPoints& corner = batch.corners[k];
        const glm::dvec3 move = query.move_at(query.pivot + glm::dvec3(corner.arms[0].get(lane)));
        left = std::min(left, corner.gap[lane] + glm::dot(move, glm::dvec3(corner.normal.get(lane))));
      }
    });
    Pair trial = pair;
    const auto find_missed = [&](bool at_seam) {
      trial.at_seam = at_seam;
      const double time = find_points(trial, query, finder.search);
      std::erase_if(finder.search.points, [&](const Separation& point) {
        const double opening = glm::dot(query.move_at(point.place), point.normal);
        return !(point.gap + (1 - time) * opening < std::min(left, point.gap - time * opening) - query.flush());
      });
      return time;
    };
    const double time = find_missed(false);
    if (finder.search.points.empty()) continue;
    finder.manifolds.clear();
    finder.keep(time);
    // With the supports it is not advanced, so that search only tells a seam from a miss.
    if (has_edges(pair.first) || has_edges(pair.second)) {
      if (!std::exchange(has_supports, true)) find_supports(batches);
      find_missed(true);
      if (finder.search.points.empty()) continue;
    }
    store_.add(s, sides_of(pair), finder.manifolds, pair.slots, batches);
    pair.clearance = -1;
    missed = true;
  }
  if (missed) aim(s, set);
  return missed;
}

float Manifolds::finish_substep(const Substep& s, ContactSet& set) {
  found_in_substep_ = false;
  for (std::size_t k = 0; k < rigids_.size(); ++k) {
    Mover& mover = movers_[k];
    mover.shift = xyz(s.displacement[rigids_[k].centre]);
    mover.swing = static_cast<float>(rigids_[k].body->lever()) * glm::length(s.displacement[rigids_[k].rotation()]);
    mover.room -= glm::length(mover.shift) + mover.swing;
  }
  for (Pair& pair : pairs_) {
    const Mover& a = movers_[pair.first];
    const Mover& b = movers_[pair.second];
    pair.travel += glm::distance(a.shift, b.shift) + a.swing + b.swing;
  }
  return advance_gaps(set.rigid.manifolds, s.displacement);
}

}  // namespace wobble
