#include "sim/collision/broadphase/crossing_search.h"

namespace wobble {
namespace {

// Sides that only touch, as two sheets with one border do, are not crossed.
std::optional<Crossing> crossing_of(const std::array<Index, 2>& edge, const Triangle& triangle, const Field& position) {
  constexpr float margin = 1e-4F;
  const auto from_start = [&](Index point) { return xyz(position[point] - position[edge[0]]); };
  const glm::vec3 line = from_start(edge[1]);
  const glm::vec3 a = from_start(triangle[0]);
  const glm::vec3 b = from_start(triangle[1]);
  const glm::vec3 c = from_start(triangle[2]);
  const glm::vec3 normal = glm::cross(b - a, c - a);
  const float slope = glm::dot(normal, line);
  const float along = glm::dot(normal, a) / slope;
  if (!(along > margin && along < 1 - margin) ||
      slope * slope < 1e-6F * glm::dot(normal, normal) * glm::dot(line, line))
    return std::nullopt;
  const glm::vec3 weights =
      glm::vec3(glm::dot(glm::cross(b, c), line), glm::dot(glm::cross(c, a), line), glm::dot(glm::cross(a, b), line)) /
      slope;
  if (!(std::min({weights.x, weights.y, weights.z}) >= 0)) return std::nullopt;
  return Crossing{edge, triangle, along, weights};
}

}  // namespace

void CrossingSearch::prepare(const Model& model) {
  crossings_.clear();
  if (topology_ == model.topology) return;
  topology_ = model.topology;
  patches_ = make_patches(*topology_);
  zero_.assign(topology_->start.position.size(), glm::vec4(0));
  tied_.clear();
  for (const ElementSet& set : ties_of(*topology_)) {
    for (const Element& tie : set.elements()) {
      const auto [first, second] =
          std::minmax(topology_->start.source[tie.particles[0]], topology_->start.source[tie.particles[1]]);
      tied_.push_back({first, second});
    }
  }
  std::ranges::sort(tied_);
  for (std::size_t body = 0; body < topology_->bodies.size(); ++body) {
    if (topology_->bodies[body].triangles.empty()) continue;
    update(static_cast<Source>(body), topology_->rest_position);
    search(static_cast<Source>(body), static_cast<Source>(body), topology_->rest_position);
  }
  crossed_at_rest_.assign(topology_->start.count, false);
  for (const Crossing& crossing : crossings_) {
    for (const Index point : crossing.edge) crossed_at_rest_[point] = true;
    for (const Index point : crossing.triangle) crossed_at_rest_[point] = true;
  }
  crossings_.clear();
}

void CrossingSearch::update(Source body, const Field& position) {
  Patches::Tree& tree = patches_.trees[body];
  for (std::size_t leaf = 0; leaf < tree.boxes.leaf_count(); ++leaf) {
    Patch& patch = patches_.list[tree.first + leaf];
    patch.update(position, zero_);
    patch.measure_flatness(position, zero_, false);
    const bool sane = glm::length(patch.bounds.size()) < tuning::blown_up_span * patch.longest_edge;
    tree.boxes.box_of(leaf) = sane ? patch.bounds.grown(1e-3F * patch.radius) : Box();
  }
  tree.boxes.refit();
}

void CrossingSearch::pierce(const Patch& with_edges, const Patch& with_triangles, const Field& position) {
  // The two lips of a crack were one edge.
  const auto joined = [&](Index a, Index b) {
    return with_edges.body == with_triangles.body &&
           xyz(topology_->rest_position[a]) == xyz(topology_->rest_position[b]);
  };
  const Box widening = Box{Four{}, Four{}}.grown(1e-3F * with_edges.radius);
  BoxPairs room;  // Each is set before it is read.
  for (const auto [own, other] : find_overlaps(with_edges.edge_boxes, with_triangles.triangle_boxes, widening,
                                               with_edges.body == with_triangles.body, room)) {
    const std::array<Index, 2>& edge = with_edges.edges[own];
    const Triangle& triangle = with_triangles.triangles[other];
    const std::optional<Crossing> crossing = crossing_of(edge, triangle, position);
    if (crossing && std::ranges::find_first_of(triangle, edge, joined) == triangle.end())
      crossings_.push_back(*crossing);
  }
}

void CrossingSearch::search(Source first, Source second, const Field& position) {
  const Patches::Tree& a = patches_.trees[first];
  const Patches::Tree& b = patches_.trees[second];
  a.boxes.for_each_pair(b.boxes, [&](Index own, Index other) {
    Patch& one = patches_.list[a.first + own];
    Patch& two = patches_.list[b.first + other];
    if (too_flat_to_touch(one, two, b.first + other)) return;
    for (Patch* patch : {&one, &two}) patch->fit_cells(position, zero_);
    pierce(one, two, position);
    if (&one != &two) pierce(two, one, position);
  });
}

void CrossingSearch::search_itself(Source body, const Field& position) {
  const auto before = static_cast<std::ptrdiff_t>(crossings_.size());
  if (!topology_->bodies[body].triangles.empty()) search(body, body, position);
  const auto by_design = [&](const Crossing& crossing) {
    const auto at_rest = [&](Index point) { return crossed_at_rest_[point]; };
    return std::ranges::any_of(crossing.edge, at_rest) || std::ranges::any_of(crossing.triangle, at_rest);
  };
  crossings_.erase(std::remove_if(crossings_.begin() + before, crossings_.end(), by_design), crossings_.end());
}

std::span<const Crossing> CrossingSearch::find(const Model& model, const Field& position) {
  bodies_.clear();
  bool wanted = false;
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    const SourceTraits& traits = model.sources[body];
    if (!model.topology->bodies[body].has_surface() || traits.tracer || !(traits.collides || traits.self_collision))
      continue;
    wanted = wanted || traits.self_collision || !bodies_.empty();
    bodies_.push_back(static_cast<Source>(body));
  }
  if (!wanted) return {};
  prepare(model);
  for (const Source body : bodies_) update(body, position);
  for (const Source first : bodies_) {
    if (model.sources[first].self_collision) search_itself(first, position);
    for (const Source second : bodies_) {
      if (first < second && model.sources[first].collides && model.sources[second].collides &&
          !std::ranges::binary_search(tied_, std::array{first, second}))
        search(first, second, position);
    }
  }
  return crossings_;
}

bool CrossingSearch::crosses_itself(const Model& model, Source body, const Field& position) {
  prepare(model);
  update(body, position);
  search_itself(body, position);
  return !crossings_.empty();
}

}  // namespace wobble
