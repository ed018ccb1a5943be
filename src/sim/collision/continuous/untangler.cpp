#include "sim/collision/continuous/untangler.h"

#include <numeric>

namespace wobble {
namespace {

glm::vec3 unit_or_zero(const glm::vec3& vector) { return vector / std::max(glm::length(vector), 1e-20F); }

// The particles of a rope from `start` on to its end or its next crossing. Infinite if one is pinned.
double piece_of_rope(const BodyShape& rope, std::span<const Index> cuts, const Field& position, Index start,
                     bool forward) {
  for (Index point = start, count = 1;; ++count) {
    if (position[point].w == 0) return std::numeric_limits<double>::infinity();
    const Index first = forward ? point : point - 1;
    if (std::ranges::binary_search(cuts, first) ||
        !std::ranges::binary_search(rope.segments, std::array{first, first + 1}))
      return count;
    point = forward ? point + 1 : point - 1;
  }
}

// Round a solid the curve may be as long at any depth. The way out is then the one that takes its middle away.
glm::vec3 toward_middle(const BodyShape& body, const glm::vec3& middle, const glm::vec3& point) {
  return body.is_solid() ? 4 / body.size * (middle - point) : glm::vec3(0);
}

}  // namespace

// The way to move the edge. A rope draws its shorter piece back.
glm::vec3 Untangler::shortening(const Model& model, const Crossing& crossing, const Field& position) {
  const auto [a, b] = crossing.edge;
  const auto from = [&](Index origin, Index point) { return xyz(position[point] - position[origin]); };
  const Triangle& t = crossing.triangle;
  const glm::vec3 normal = unit_or_zero(glm::cross(from(t[0], t[1]), from(t[0], t[2])));
  const glm::vec3 edge = from(a, b);
  const BodyShape& body = model.topology->bodies[model.topology->start.source[a]];
  if (body.kind == BodyKind::rope) {
    const double behind = piece_of_rope(body, cuts_, position, a, false);
    const double ahead = piece_of_rope(body, cuts_, position, b, true);
    if (std::isinf(std::min(behind, ahead))) return glm::vec3(0);
    return (glm::dot(edge, normal) > 0) == (behind < ahead) ? normal : -normal;
  }
  // A move d of the edge takes the crossing by d - edge (n·d)/(n·edge). The curve leaves it once into each triangle
  // beside the edge, and is shortened by the part of that move along it.
  glm::vec3 sum(0);
  for (const auto& [known, third] :
       std::ranges::equal_range(opposites_, crossing.edge, {}, [](const auto& item) { return item.first; })) {
    const glm::vec3 facing = glm::cross(edge, from(a, third));
    glm::vec3 curve = unit_or_zero(glm::cross(normal, facing));
    if (glm::dot(glm::cross(edge, curve), facing) < 0) curve = -curve;
    sum += curve - glm::dot(edge, curve) / glm::dot(edge, normal) * normal;
  }
  return sum;
}

void Untangler::begin_frame(const Model& model, const Particles& particles) {
  pulls_.clear();
  passing_.clear();
  const std::span<const Crossing> crossings = search.find(model, particles.position);
  if (crossings.empty()) return;
  const Topology& topology = *model.topology;
  passing_.assign(topology.start.count, no_body);
  sides_.reset(topology.start.count);
  cuts_.clear();
  for (const auto& [edge, triangle, along, weights] : crossings) {
    for (const Index point : edge) passing_[point] = particles.source[triangle[0]];
    for (const Index point : triangle) passing_[point] = particles.source[edge[0]];
    sides_.join(edge[0], edge[1]);
    for (const Index point : triangle) sides_.join(triangle[0], point);
    if (topology.bodies[particles.source[edge[0]]].kind == BodyKind::rope) cuts_.push_back(edge[0]);
  }
  std::ranges::sort(cuts_);
  opposites_.clear();
  middles_.clear();
  for (const BodyShape& body : topology.bodies) {
    const std::span places = std::span(particles.position).subspan(body.particles.begin, body.particles.size());
    middles_.push_back(xyz(std::accumulate(places.begin(), places.end(), glm::vec4(0))) /
                       static_cast<float>(places.size()));
    for (const Triangle& t : body.triangles) {
      for (std::size_t k = 0; k < 3; ++k) {
        const auto [a, b] = std::minmax(t[k], t[(k + 1) % 3]);
        if (passing_[a] != no_body && passing_[b] != no_body) opposites_.push_back({{a, b}, t[(k + 2) % 3]});
      }
    }
  }
  std::ranges::sort(opposites_);

  // Each side of a curve is pulled one way, since the ways of its parts largely cancel.
  sums_.assign(topology.start.count, glm::vec4(0));
  for (const Crossing& crossing : crossings) {
    const auto& [edge, triangle, along, weights] = crossing;
    const glm::vec3 point = xyz(glm::mix(particles.position[edge[0]], particles.position[edge[1]], along));
    const auto outward = [&](Source body) { return toward_middle(topology.bodies[body], middles_[body], point); };
    const glm::vec3 way = shortening(model, crossing, particles.position) + outward(particles.source[edge[0]]) -
                          outward(particles.source[triangle[0]]);
    pulls_.push_back({{edge[0], edge[1], triangle[0], triangle[1], triangle[2]},
                      {1 - along, along, -weights.x, -weights.y, -weights.z},
                      way});
    sums_[sides_.find(edge[0])] += glm::vec4(way, 1);
    sums_[sides_.find(triangle[0])] += glm::vec4(-way, 1);
  }
  for (Pull& pull : pulls_) {
    const Index own = sides_.find(pull.points[0]);
    const Index other = sides_.find(pull.points[2]);
    const BodyShape& first = topology.bodies[particles.source[own]];
    const BodyShape& second = topology.bodies[particles.source[other]];
    // Where a curve is as long whichever way it moves, any way will do, as long as it stays the same.
    const glm::vec3 any_way = (own < other ? 1e-3F : -1e-3F) * glm::vec3(0.6F, 0.64F, 0.48F);
    if (own != other && first.kind != BodyKind::rope) pull.way = xyz(sums_[own] - sums_[other]) + any_way;
    pull.way = unit_or_zero(pull.way);
    const float edge =
        glm::distance(xyz(topology.rest_position[pull.points[0]]), xyz(topology.rest_position[pull.points[1]]));
    pull.speed = std::sqrt(tuning::elastic_correction * edge / 2);
    pull.force = tuning::pull_acceleration * std::min(first.mass, second.mass) / std::max(sums_[own].w, sums_[other].w);
  }
}

void Untangler::pull(float h, Particles& particles) const {
  for (const auto& [points, weights, way, speed, force] : pulls_) {
    glm::vec3 separation(0);
    float inverse_mass = 0;
    for (std::size_t k = 0; k < points.size(); ++k) {
      separation += weights[k] * xyz(particles.velocity[points[k]]);
      inverse_mass += std::abs(weights[k]) * particles.position[points[k]].w;
    }
    if (!(inverse_mass > 0)) continue;
    // It also brakes. One that only pushed would feed every vibration of the two sides.
    const glm::vec3 wanted = (speed * way - separation) / inverse_mass;
    const glm::vec4 impulse = entry(std::min(1.0F, force * h / std::max(glm::length(wanted), 1e-30F)) * wanted);
    for (std::size_t k = 0; k < points.size(); ++k)
      particles.velocity[points[k]] += weights[k] * particles.position[points[k]].w * impulse;
  }
}

}  // namespace wobble
