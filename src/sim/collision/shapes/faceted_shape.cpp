#include "sim/collision/shapes/faceted_shape.h"

#include <limits>
#include <numbers>
#include <numeric>

#include "sim/collision/shapes/ridges.h"

namespace wobble {

// The smallest cap of the unit sphere round both, nearly. One that is over half of it would not hold the blends of its
// normals.
void PatchNormals::include(const PatchNormals& more) {
  has_features = has_features || more.has_features;
  if (axis == glm::vec3(0)) std::tie(axis, radius) = std::pair(more.axis, more.radius);
  const float apart = glm::distance(axis, more.axis);
  if (apart + more.radius <= radius) return;
  const float share = std::clamp((apart + more.radius - radius) / std::max(2 * apart, 1e-9F), 0.0F, 1.0F);
  const glm::vec3 middle = direction_or(glm::mix(axis, more.axis, share), axis);
  radius = std::max(glm::distance(middle, axis) + radius, glm::distance(middle, more.axis) + more.radius);
  if (radius > std::numbers::sqrt2_v<float>) radius = 2;
  axis = middle;
}

FacetedShape::FacetedShape(std::shared_ptr<const TriangleMesh> mesh, bool bends)
    : mesh_(std::move(mesh)), starts_(mesh_->vertex_count() + 1), normals_(mesh_->vertex_count(), glm::vec3(0)) {
  std::vector<std::array<Index, 2>> edges;
  for (const Triangle& triangle : mesh_->triangles()) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Index next = triangle[(k + 1) % 3];
      edges.insert(edges.end(), {{triangle[k], next}, {next, triangle[k]}});
      const glm::dvec3 u = mesh_->vertex(next, 0) - mesh_->vertex(triangle[k], 0);
      const glm::dvec3 v = mesh_->vertex(triangle[(k + 2) % 3], 0) - mesh_->vertex(triangle[k], 0);
      const glm::dvec3 normal = glm::cross(u, v);
      normals_[triangle[k]] += std::atan2(glm::length(normal), glm::dot(u, v)) * direction_or(normal, glm::dvec3(0));
    }
  }
  std::ranges::sort(edges);
  edges.erase(std::ranges::unique(edges).begin(), edges.end());
  for (const auto& [from, to] : edges) {
    ++starts_[from + 1];
    neighbours_.push_back(to);
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  find_features(bends);
  bound_normals(bends);

  const Box& bounds = mesh_->tree().bounds();
  const glm::dvec3 size = bounds.size();
  constexpr int border = 4;
  cell_ = std::max({size.x, size.y, size.z}) / cells_along;
  origin_ = glm::dvec3(xyz(bounds.low)) - border * cell_;
  nodes_ = glm::ivec3(size / cell_) + 2 * border + 2;
  distances_ = std::vector<std::atomic<float>>(static_cast<std::size_t>(nodes_.x) * nodes_.y * nodes_.z);
}

void FacetedShape::find_features(bool bends) {
  // By place in `neighbours_`, and by vertex: those that no triangle has taken yet.
  std::vector<bool> ridges(neighbours_.size(), bends);
  std::vector<bool> corners(mesh_->vertex_count(), bends);
  const auto place_of = [&](Index a, Index b) {
    const std::span others = neighbours_of(std::min(a, b));
    return starts_[std::min(a, b)] + (std::ranges::lower_bound(others, std::max(a, b)) - others.begin());
  };
  for (const auto& [ends, radius] : ridges_of(*mesh_))
    ridges[place_of(ends[0], ends[1])] = corners[ends[0]] = corners[ends[1]] = true;
  for (const Triangle& t : mesh_->triangles()) {
    unsigned bits = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const auto edge = place_of(t[k], t[(k + 1) % 3]);
      bits |= (corners[t[k]] ? 1U << k : 0) | (ridges[edge] ? 8U << k : 0);
      corners[t[k]] = ridges[edge] = false;
    }
    features_.push_back(static_cast<std::uint8_t>(bits));
  }
}

void FacetedShape::bound_normals(bool bends) {
  std::vector<PatchNormals> by_vertex(mesh_->vertex_count());
  // Round an inner vertex, each neighbour follows it once and goes before it once.
  std::vector<Index> balance(by_vertex.size());
  for (Index triangle = 0; triangle < features_.size(); ++triangle) {
    const Triangle& t = mesh_->triangles()[triangle];
    const auto [a, b, c] = mesh_->corners(triangle, 0);
    for (std::size_t k = 0; k < 3; ++k) {
      by_vertex[t[k]].include({direction_or(glm::cross(b - a, c - a), outward(t[k], t[k]))});
      balance[t[k]] += t[(k + 1) % 3] - t[(k + 2) % 3];
    }
  }
  for (Index triangle = 0; triangle < features_.size(); ++triangle) {
    PatchNormals& own = triangle_normals_.emplace_back(PatchNormals{.has_features = features_[triangle] != 0});
    for (const Index vertex : mesh_->triangles()[triangle])
      own.include({by_vertex[vertex].axis, bends || balance[vertex] != 0 ? 2 : by_vertex[vertex].radius});
  }
  const std::span nodes = mesh_->tree().nodes();
  node_normals_.resize(nodes.size());
  for (std::size_t index = nodes.size(); index-- > 0;) {
    if (nodes[index].is_leaf()) {
      for (const Index triangle : mesh_->triangles_in(nodes[index].leaf))
        node_normals_[index].include(triangle_normals_[triangle]);
    } else {
      (node_normals_[index] = node_normals_[index + 1]).include(node_normals_[nodes[index].second]);
    }
  }
}

double FacetedShape::excess(Index a, Index b, const glm::dvec3& normal, const TriangleMesh& posed, float phase) const {
  const auto from_a = [&](Index vertex) { return glm::dvec3(posed.vertex(vertex, phase) - posed.vertex(a, phase)); };
  const glm::dvec3 edge = direction_or(from_a(b), glm::dvec3(0));
  double sine = 0;
  for (const Index other : neighbours_of(a)) {
    if (a != b && !std::ranges::binary_search(neighbours_of(b), other)) continue;
    const glm::dvec3 line = from_a(other) - glm::dot(from_a(other), edge) * edge;
    if (const double ahead = glm::dot(line, normal); ahead > 0) sine = std::max(sine, ahead / glm::length(line));
  }
  return sine;
}

double FacetedShape::excess(Index triangle, const glm::dvec3& normal, const TriangleMesh& posed, float phase) const {
  const auto at = [&](Index vertex) { return glm::dvec3(posed.vertex(vertex, phase)); };
  Triangle corners = mesh_->triangles()[triangle];
  std::ranges::sort(corners, std::greater(), [&](Index vertex) { return glm::dot(at(vertex), normal); });
  const bool on_edge = glm::dot(direction_or(at(corners[1]) - at(corners[0]), normal), normal) > -1e-3;
  return excess(corners[0], corners[on_edge ? 1 : 0], normal, posed, phase);
}

double FacetedShape::distance_at(const glm::ivec3& node) const {
  std::atomic<float>& entry = distances_[(node.z * nodes_.y + node.y) * nodes_.x + node.x];
  float distance = entry.load(std::memory_order_relaxed);
  if (distance != 0) return distance;
  distance = static_cast<float>(nearest_surface(origin_ + cell_ * glm::dvec3(node)).distance);
  entry.store(distance, std::memory_order_relaxed);
  return distance;
}

double FacetedShape::least_distance(const glm::dvec3& point) const {
  const glm::dvec3 place = (point - origin_) / cell_;
  if (!(glm::dot(place, place) < 1e30)) return std::numeric_limits<double>::infinity();
  const glm::dvec3 inside = glm::clamp(place, glm::dvec3(0), glm::dvec3(nodes_ - 1));
  const glm::ivec3 node(inside + 0.5);
  const double within = distance_at(node) - cell_ * glm::distance(inside, glm::dvec3(node));
  return inside == place ? within : std::hypot(within, cell_ * glm::distance(inside, place));
}

SurfacePoint FacetedShape::surface_near(const glm::dvec3& point) const {
  if (least_distance(point) < 0.7 * cell_) return nearest_surface(point);
  const glm::dvec3 place = (point - origin_) / cell_;
  if (!(glm::dot(place, place) < 1e30)) return {std::numeric_limits<double>::infinity(), {0, 1, 0}};
  const glm::dvec3 inside = glm::clamp(place, glm::dvec3(0), glm::dvec3(nodes_ - 1) - 1e-6);
  const glm::ivec3 low(inside);
  double distance = 0;
  glm::dvec3 slope(0);
  for (int corner = 0; corner < 8; ++corner) {
    const glm::ivec3 side(corner & 1, corner >> 1 & 1, corner >> 2);
    const glm::dvec3 weights = 1.0 - glm::abs(inside - glm::dvec3(low + side));
    const double own = distance_at(low + side);
    distance += own * weights.x * weights.y * weights.z;
    slope += own * glm::dvec3(2 * side - 1) *
             glm::dvec3(weights.y * weights.z, weights.z * weights.x, weights.x * weights.y);
  }
  const glm::dvec3 away = distance * direction_or(slope, {0, 1, 0}) + cell_ * (place - inside);
  return {std::hypot(distance, cell_ * glm::distance(inside, place)), direction_or(away, {0, 1, 0})};
}

SurfacePoint FacetedShape::nearest_surface(const glm::dvec3& point) const {
  const Foot foot = mesh_->nearest(point);
  if (foot.triangle == no_index) return {std::numeric_limits<double>::infinity(), {0, 1, 0}};
  const Corners corners = mesh_->corners(foot.triangle, 0);
  const glm::vec3 weights = weights_in(corners, foot.point);
  glm::dvec3 outward = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
  if (std::min({weights.x, weights.y, weights.z}) < 1e-4F) {
    const auto [a, b, c] = mesh_->triangles()[foot.triangle];
    outward = glm::mat3(normals_[a], normals_[b], normals_[c]) * weights;
  }
  const glm::dvec3 away = point - glm::dvec3(foot.point);
  const double side = glm::dot(away, outward) < 0 && mesh_->encloses(point) ? -1 : 1;
  return {side * glm::length(away), direction_or(side * away, direction_or(outward, {0, 1, 0}))};
}

}  // namespace wobble
