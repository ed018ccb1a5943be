#include "sim/collision/broadphase/ridge_search.h"

#include <cmath>
#include <utility>

#include "sim/collision/broadphase/candidates.h"

namespace wobble {

void RidgeSearch::choose_ridges(const Collider& collider, float coarseness) {
  all_ = collider.ridges;
  vertices_.clear();
  ridges_.clear();
  std::vector<Index> numbers;
  for (const auto& [vertex, radius] : all_->points) {
    const Index number = numbers.emplace_back(static_cast<Index>(vertices_.size()));
    if (radius > coarseness) continue;
    vertices_.push_back(vertex);
    ridges_.push_back({{number, number}, radius});
  }
  for (const auto& [ends, radius] : all_->edges) {
    if (radius <= coarseness) ridges_.push_back({{numbers[ends[0]], numbers[ends[1]]}, radius});
  }
  const auto middle = [&](const Ridges::Edge& ridge) {
    return four(
        entry(collider.mesh->vertex(vertices_[ridge.ends[0]], 0) + collider.mesh->vertex(vertices_[ridge.ends[1]], 0)));
  };
  tree_.rebuild(
      std::span(ridges_), 4, [&](const Ridges::Edge& ridge) { return Box{middle(ridge), middle(ridge)}; },
      [&](const Ridges::Edge& ridge, int axis) { return middle(ridge)[axis]; });
  for (Field* field : {&points_.position, &points_.displacement}) field->assign(vertices_.size(), glm::vec4(0));
  standing_.reset();
  lists_.clear();
}

void RidgeSearch::move_points(const PlacedCollider& placed) {
  float moved = 0;
  float moving = 0;
  bounds_ = {};
  for (std::size_t k = 0; k < vertices_.size(); ++k) {
    const glm::vec3 local = placed.mesh->vertex(vertices_[k], placed.phase);
    const glm::vec4 place = entry(placed.to_world(local));
    const glm::vec4 move = entry(placed.move_of(local, placed.phase_step * placed.mesh->move_of(vertices_[k])));
    moved = std::max(moved, glm::dot(place - points_.position[k], place - points_.position[k]));
    moving = std::max(moving, glm::dot(move, move));
    points_.position[k] = place;
    points_.displacement[k] = move;
    bounds_.include(four(place));
  }
  travel_ += std::sqrt(moved);
  ahead_ = std::sqrt(moving);
  tree_fits_ = false;
}

void RidgeSearch::place(const PlacedCollider& placed, const std::shared_ptr<const Topology>& topology,
                        const Patches& patches, Points& points) {
  if (all_ != placed.collider->ridges || topology_ != topology) choose_ridges(*placed.collider, patches.coarseness);
  topology_ = topology;
  friction_ = placed.collider->friction;
  const auto standing = placed.collider->moves() ? std::nullopt : std::optional(std::pair(placed.axes, placed.origin));
  if (!standing || standing != standing_) move_points(placed);
  standing_ = standing;
  first_ = static_cast<Index>(points.position.size());
  points.position.insert(points.position.end(), points_.position.begin(), points_.position.end());
  points.displacement.insert(points.displacement.end(), points_.displacement.begin(), points_.displacement.end());
}

void RidgeSearch::fill(const ContactQuery& query, const Patch& patch, List& list) {
  for (std::size_t leaf = 0; !tree_fits_ && leaf < tree_.leaf_count(); ++leaf) {
    Box& box = tree_.box_of(leaf) = {};
    for (std::size_t k = tree_.items_of(leaf).begin; k < tree_.items_of(leaf).end; ++k)
      box.include(box_of(ridges_[k].ends, points_.position));
  }
  if (!std::exchange(tree_fits_, true)) tree_.refit();

  const float reach = tuning::search_factor * patch.radius + list.margin;
  const NearCells<2> edges(patch.edges, query.points.position, bounds_, reach);
  const NearCells<3> triangles(patch.triangles, query.points.position, bounds_, reach);
  list.pairs.clear();
  list.distances.clear();
  const auto add_near = [&](const Ridges::Edge& ridge, const Box& box, const auto& cells) {
    for (const auto& [cell, low, high] : cells.list()) {
      const float gap = box.gap({low, high});
      if (!(gap < reach)) continue;
      const bool with_triangle = cell.size() == 3;
      list.pairs.push_back(
          {{ridge.ends[0], with_triangle ? cell[0] : ridge.ends[1], cell[cell.size() - 2], cell.back()},
           with_triangle});
      list.distances.push_back(gap);
    }
  };
  tree_.for_each_overlap(patch.bounds.grown(reach), [&](Index leaf) {
    for (const Ridges::Edge& ridge :
         std::span(ridges_).subspan(tree_.items_of(leaf).begin, tree_.items_of(leaf).size())) {
      const Box box = box_of(ridge.ends, points_.position);
      if (ridge.radius > patch.coarseness() || !(box.gap(patch.bounds) < reach)) continue;
      ridge.ends[0] == ridge.ends[1] && !patch.triangles.empty() ? add_near(ridge, box, triangles)
                                                                 : add_near(ridge, box, edges);
    }
  });
  pad_distances(list.distances);
}

void RidgeSearch::search(const ContactQuery& query, const Patches& patches, std::size_t body,
                         NarrowPhase& narrow_phase) {
  lists_.resize(patches.list.size());
  const Patches::Tree& tree = patches.trees[body];
  tree.boxes.for_each_overlap(bounds(query), [&](Index leaf) {
    const Patch& patch = patches.list[tree.first + leaf];
    List& list = lists_[tree.first + leaf];
    list.travel += static_cast<float>(glm::distance(patch.shift, list.shift) + patch.spread + travel_ - list.spread);
    list.shift = patch.shift;
    list.spread = patch.spread + travel_;
    const float ahead = glm::length(patch.motion) + patch.motion_spread + this->ahead(query) +
                        bound_rounding * patch.longest_edge + query.margin;
    if (!(list.travel + ahead < list.margin + (tuning::search_factor - query.fraction) * patch.radius) ||
        list.margin < 0) {
      list.travel = 0;
      list.margin = (query.substeps > 1 ? 1.0F : 4.0F) * ahead + list_margin * patch.longest_edge;
      fill(query, patch, list);
    }
    const float waking = list.travel + ahead + query.fraction * patch.radius;
    for (std::size_t begin = 0; begin < list.distances.size(); begin += scan_width) {
      for (std::uint32_t bits = within(&list.distances[begin], waking); bits != 0; bits &= bits - 1) {
        const std::size_t k = begin + std::countr_zero(bits);
        const auto& [all, with_triangle] = list.pairs[k];
        narrow_phase.add({{first_ + all[0], (with_triangle ? 0 : first_) + all[1], all[2], all[3]}, with_triangle},
                         {patch.radius, {friction_, 0}}, &list.distances[k], list.travel);
      }
    }
  });
}

}  // namespace wobble
