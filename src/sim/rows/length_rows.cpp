#include "sim/rows/length_rows.h"

#include <bit>

namespace wobble {
namespace {

void list_edges(const ElementRun& run, float stretch, std::vector<LengthLimit>& limits) {
  const ElementSet& set = run.set;
  for (std::size_t batch = 0; batch < set.batches.size(); ++batch) {
    for (std::uint32_t bits = set.batches[batch].live; bits != 0; bits &= bits - 1) {
      const std::size_t lane = std::countr_zero(bits);
      const Index* ends = &set.particles[2 * batch * batch_width + lane];
      limits.push_back({{ends[0], ends[batch_width]}, stretch * run.rest()[batch * batch_width + lane]});
    }
  }
}

Row& add_pull(std::array<Index, 2> ends, const glm::dvec3& direction, double value, Rows& rows) {
  Row& row = rows.next(RowKind::length_limit);
  row.direction = direction;
  row.value = value;
  row.add_term(ends[0], direction);
  row.add_term(ends[1], -direction);
  return row;
}

}  // namespace

void list_length_limits(const Model& model, const PlasticRest& plastic_rest, std::size_t body,
                        std::vector<LengthLimit>& limits) {
  const Body& settings = model.bodies[body];
  const BodyShape& shape = model.topology->bodies[body];
  const float stretch = 1 + settings.max_stretch.value_or(0);
  for (const ElementSet& set : sets_of(*model.topology, body)) {
    if (settings.max_stretch && set.measures_strain()) list_edges(plastic_rest.run_of(model, set, 0), stretch, limits);
  }
  for (const auto& [particle, pin, length] :
       std::span(shape.tethers).first(settings.tethers ? shape.tethers.size() : 0))
    limits.push_back({{particle, pin}, stretch * length});
  // Sides that collide stop where they touch.
  const Aligned<float>& radii = model.topology->start.radius;
  for (const auto& [a, b] : shape.seams)
    limits.push_back({{a, b}, model.sources[body].self_collision ? radii[a] + radii[b] : 0, tuning::pull_acceleration});
}

void add_length_rows(const Posture& now, const LengthLimit& limit, Rows& rows) {
  const auto [a, b] = limit.ends;
  double longest = limit.longest;
  if (limit.closing > 0) {
    const double open =
        std::max(glm::length(xyz(now.particles.position[a] - now.particles.position[b])) - longest, 0.0);
    longest += std::max(open - now.h * std::sqrt(2 * limit.closing * open), 0.0);
  }
  const glm::dvec3 line = now.place(b) - now.place(a);
  if (const double length = glm::length(line); longest > 0) {
    Row& row = add_pull(limit.ends, direction_or(line, {1, 0, 0}), longest - length, rows);
    row.low = 0;
    if (row.force > 0 && length > 0)
      rows.stiffnesses.push_back(
          {limit.ends, row.force / length * (glm::dmat3(1) - glm::outerProduct(row.direction, row.direction))});
  }
  // A length of nothing has no gradient, so such a seam holds each coordinate once it is shut. Until then two rows
  // idle.
  for (int axis = longest > 0 ? 1 : 0; axis < 3 && limit.longest == 0; ++axis) {
    Row& row = add_pull(limit.ends, glm::dmat3(1)[axis], -line[axis], rows);
    row.high = longest > 0 ? 0 : unbounded;
    row.low = -row.high;
  }
}

}  // namespace wobble
