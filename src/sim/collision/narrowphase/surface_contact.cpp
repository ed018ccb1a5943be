#include "sim/collision/narrowphase/surface_contact.h"

#include <numbers>

#include "sim/model/tolerance.h"

namespace wobble {
namespace {

constexpr float least_weight = 1e-5F;

// A vertex, an edge or a triangle, with its points in rising order and weights that sum to 1.
struct Feature {
  std::array<Index, 3> points{};
  std::array<float, 3> weights{};
  std::size_t count = 0;

  Feature(const PrimitivePair& pair, const glm::vec4& all_weights, float side) {
    float sum = 0;
    for (int k = 0; k < 4; ++k) {
      const float weight = side * all_weights[k];
      if (!(weight > least_weight) || count == points.size()) continue;
      std::size_t place = count++;
      for (; place > 0 && points[place - 1] > pair.points[k]; --place)
        std::tie(points[place], weights[place]) = std::pair(points[place - 1], weights[place - 1]);
      std::tie(points[place], weights[place]) = std::pair(pair.points[k], weight);
      sum += weight;
    }
    for (float& weight : weights) weight /= sum;
  }

  float excess(const NormalCones& cones, const glm::vec3& normal, const Field& position) const {
    return cones.excess(points[0], points[count - 1], normal, position);
  }
};

glm::vec3 slide_of(const PrimitivePair& pair, const Proximity& nearest, const Points& points) {
  const glm::vec3 motion = relative(pair, nearest.weights, points.displacement);
  return motion - glm::dot(motion, nearest.normal) * nearest.normal;
}

// Then the normal turns on the way, and the one that counts is at the touch.
bool slides_into_touch(const NearPair& near, const Points& points) {
  if (!(near.nearest.distance > 1.01F * near.thickness && near.gap < near.thickness)) return false;
  return glm::length(slide_of(near.pair, near.nearest, points)) > tolerance::flat_path * near.thickness;
}

std::optional<SurfaceContact> contact_of(const NearPair& near, const Proximity& nearest, const Points& points,
                                         const NormalCones& cones) {
  // Where two surfaces' edges are nearest at an end, that end and a triangle are at least as near.
  const glm::vec4 sizes = glm::abs(nearest.weights);
  if (!near.pair.with_triangle && !(std::min(std::min(sizes.x, sizes.y), std::min(sizes.z, sizes.w)) > least_weight) &&
      cones.is_on_surface(near.pair.points[0]) && cones.is_on_surface(near.pair.points[2]))
    return std::nullopt;

  Feature first(near.pair, nearest.weights, 1);
  Feature second(near.pair, nearest.weights, -1);
  if (first.count == 0 || second.count == 0 || first.count + second.count > 4) return std::nullopt;
  glm::vec3 normal = nearest.normal;
  float excess = 0;
  bool round = true;
  if (second.count < 3) {
    const float most = first.count + second.count == 4 ? tuning::edge_excess : tuning::vertex_excess;
    const auto excess_of = [&](const glm::vec3& direction) {
      const float own = second.excess(cones, direction, points.position);
      return own > most ? own : std::max(own, first.excess(cones, -direction, points.position));
    };
    excess = excess_of(normal);
    if (excess > most) return std::nullopt;
    if (first.count + second.count < 4) {
      const Feature& longer = first.count > second.count ? first : second;
      const glm::vec3 edge = xyz(points.position[longer.points[longer.count - 1]] - points.position[longer.points[0]]);
      glm::vec3 slide = slide_of(near.pair, nearest, points);
      slide -= glm::dot(slide, edge) / std::max(glm::dot(edge, edge), 1e-30F) * edge;
      if (glm::length(slide) > 1e-3F * near.thickness)
        round = excess_of(glm::normalize(normal + 2 * most * glm::normalize(slide))) <= most;
      // A vertex's nearest neighbour may lie 45° aside from the way that the normal leans.
      excess *= std::numbers::sqrt2_v<float>;
    }
  }
  if (std::pair(second.count, second.points[0]) < std::pair(first.count, first.points[0])) {
    std::swap(first, second);
    normal = -normal;
  }
  SurfaceContact contact{{},
                         glm::vec4(0),
                         normal,
                         excess,
                         round,
                         near.thickness,
                         near.friction,
                         near.restitution,
                         nearest.distance < tuning::search_factor * near.thickness};
  contact.pair.points.fill(second.points[second.count - 1]);
  int slot = 0;
  for (const Feature* feature : {&first, &second}) {
    for (std::size_t k = 0; k < feature->count; ++k, ++slot) {
      contact.pair.points[slot] = feature->points[k];
      contact.weights[slot] = feature == &first ? feature->weights[k] : -feature->weights[k];
    }
  }
  if (std::ranges::none_of(contact.pair.points, [&](Index point) { return points.position[point].w > 0; }))
    return std::nullopt;
  return contact;
}

}  // namespace

void add_contacts(std::span<const NearPair> pairs, const Points& points, const NormalCones& cones,
                  std::vector<SurfaceContact>& contacts) {
  constexpr std::size_t capacity = PrimitivePairList::capacity;
  std::array<PrimitivePairList, 2> sliding{PrimitivePairList(false), PrimitivePairList(true)};
  std::array<std::array<float, capacity>, 2> limits{};
  std::array<std::size_t, capacity> places{};  // In `sliding`, or past its end.
  for (std::size_t first = 0; first < pairs.size(); first += capacity) {
    const std::span some = pairs.subspan(first, std::min(capacity, pairs.size() - first));
    for (std::size_t k = 0; k < some.size(); ++k) {
      places[k] = capacity;
      if (!slides_into_touch(some[k], points)) continue;
      const std::size_t kind = some[k].pair.with_triangle ? 1 : 0;
      places[k] = sliding[kind].size();
      limits[kind][sliding[kind].size()] = some[k].thickness;
      sliding[kind].add(some[k].pair.points);
    }
    for (const std::size_t kind : {0, 1}) {
      sliding[kind].measure(points.position.data(), points.displacement.data(), {.limits = limits[kind].data()});
      sliding[kind].clear();
    }
    for (std::size_t k = 0; k < some.size(); ++k) {
      const NearPair& near = some[k];
      const Proximity nearest =
          places[k] < capacity ? sliding[near.pair.with_triangle ? 1 : 0].result(places[k]).nearest : near.nearest;
      if (const auto contact = contact_of(near, nearest, points, cones)) contacts.push_back(*contact);
    }
  }
}

}  // namespace wobble
