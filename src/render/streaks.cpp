#include "render/streaks.h"

#include <algorithm>
#include <glm/common.hpp>

#include "scene/bodies/lattice.h"

namespace wobble {

void draw_trails(const Frame& frame, const Looks& looks, std::span<const Ball> particles, Drawing& drawing) {
  if (frame.trails.empty()) return;
  struct Head {
    ParticleId id;
    LinePoint point;
    float opacity;
  };
  std::vector<Head> heads;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const ParticleId id = identify(frame.model(), frame.state, i);
    const glm::vec4 colour = particles[i].colour * glm::vec4(1, 1, 1, 0.8F);
    if (looks.sources[id.source].trail > 0) heads.push_back({id, {particles[i].centre, 2, colour}, colour.a});
  }
  std::ranges::sort(heads, {}, &Head::id);

  // Goes back through the samples, drawing each trail one segment longer.
  for (auto sample = frame.trails.rbegin(); sample != frame.trails.rend(); ++sample) {
    const auto age = static_cast<float>(frame.state.time - (*sample)->time);
    auto past = (*sample)->points.begin();
    const auto end = (*sample)->points.end();
    for (Head& head : heads) {
      while (past != end && past->id < head.id) ++past;
      if (past == end || past->id != head.id || head.point.colour.a <= 0 || age == 0) continue;
      const SourceLook& look = looks.sources[head.id.source];
      const float left = std::max(1 - age / look.trail, 0.0F);
      const LinePoint tail{past->position, 1 + left, {xyz(head.point.colour), head.opacity * left}};
      std::vector<LinePoint>& lines = look.style == ParticleStyle::spark ? drawing.glowing_lines : drawing.lines;
      lines.insert(lines.end(), {head.point, tail});
      head.point = tail;
    }
  }
}

void draw_flow_arrows(const Frame& frame, ExpressionCache& expressions, const glm::vec3& toward_eye, Drawing& drawing) {
  for (std::size_t index = 0; index < frame.model().forces.size(); ++index) {
    const auto* flow = std::get_if<Flow>(&frame.model().forces[index].law);
    if (flow == nullptr) continue;
    const Table& table = frame.scene().all(Section::force)[index];
    const glm::dvec3 size = table.vector("size");
    const glm::dvec3 centre = table.vector("center");
    const double spacing = std::max({size.x, size.y, size.z}) / (size.x * size.y * size.z > 0 ? 8 : 20);
    if (spacing == 0) continue;

    std::vector<std::pair<glm::vec3, glm::vec3>> arrows;
    float fastest = 1e-9F;
    const Lattice grid{glm::ivec3(size / spacing + 1.5)};
    grid.for_each([&](const glm::ivec3& node) {
      const glm::dvec3 place = centre + size * (grid.fraction(node) - 0.5);
      const glm::vec3 velocity = expressions[flow->velocity]({.position = place, .time = frame.state.time});
      if (!std::isfinite(glm::length(velocity))) return;
      arrows.emplace_back(place, velocity);
      fastest = std::max(fastest, glm::length(velocity));
    });
    for (const auto& [place, velocity] : arrows) {
      const glm::vec3 vector = static_cast<float>(0.9 * spacing) / fastest * velocity;
      drawing.add_arrow(place - vector / 2.0F, vector, toward_eye, {0.42F, 0.48F, 0.58F, 0.8F}, 1.3F);
    }
  }
}

}  // namespace wobble
