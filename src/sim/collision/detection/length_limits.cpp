#include "sim/collision/detection/length_limits.h"

namespace wobble {
namespace {

// N, on the first end.
glm::vec3 pull_at(const LengthBatches& batches, Index place) {
  return batches[place / batch_width].force.get(place % batch_width);
}

void set_pull(LengthBatches& batches, Index place, const glm::vec3& force) {
  batches[place / batch_width].force.set(place % batch_width, force);
}

}  // namespace

void LengthLimits::fill(const Particles& particles, float h, LengthBatches& batches) {
  batcher_.begin(particles.count);
  for (const auto& [ends, longest, closing] : limits_) {
    const glm::vec2 inverse(particles.position[ends[0]].w, particles.position[ends[1]].w);
    // A pin does not move, so all of its tethers may share a batch.
    const Index place = places_.emplace_back(batcher_.place_first_fit(std::span(ends).first(inverse.y > 0 ? 2 : 1)));
    batches.resize(batcher_.batches());
    LengthBatch& batch = batches[place / batch_width];
    const std::size_t lane = place % batch_width;
    for (std::size_t end = 0; end < 2; ++end) batch.points[end][lane] = ends[end];
    batch.compliance[lane] = h * h * (inverse.x + inverse.y);
    batch.share[lane] = inverse.x > 0 ? inverse.x / (inverse.x + inverse.y) : 0;
    batch.longest[lane] = longest;
    batch.closing[lane] = closing;
    batch.numbers[lane] = static_cast<Index>(places_.size() - 1 - firsts_[particles.source[ends[0]]]);
  }
  for (std::size_t index = 0; index < batches.size(); ++index) batcher_.finish(index, batches[index]);
}

void LengthLimits::begin_frame(const Model& model, const State& state, const PlasticRest& plastic_rest, float h,
                               const ContactCache& cache, LengthBatches& batches) {
  limits_.clear();
  places_.clear();
  batches.clear();
  firsts_.assign(1, 0);
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    list_length_limits(model, plastic_rest, body, limits_);
    firsts_.push_back(limits_.size());
  }
  if (limits_.empty()) return;
  fill(state.particles, h, batches);
  cache.restore(batches);
}

void LengthLimits::list_rows(const Posture& start, const LengthBatches& batches, Rows& rows) const {
  for (std::size_t k = 0; k < limits_.size(); ++k) {
    const std::size_t first = rows.written();
    add_length_rows(start, limits_[k], rows);
    const glm::dvec3 force = pull_at(batches, places_[k]);
    for (Row& row : std::span(rows.all).subspan(first)) {
      row.starts_block = &row == &rows.all[first];
      row.force = std::clamp(glm::dot(force, row.direction), row.low, row.high);
    }
  }
}

void LengthLimits::write_rows(const Posture& now, Rows& rows) const {
  for (const LengthLimit& limit : limits_) add_length_rows(now, limit, rows);
}

void LengthLimits::keep_forces(std::span<const Row> rows, LengthBatches& batches) const {
  auto row = rows.begin();
  for (const Index place : places_) {
    glm::dvec3 force(0);
    do {
      force += row->force * row->direction;
      ++row;
    } while (row != rows.end() && !row->starts_block);
    set_pull(batches, place, force);
  }
}

}  // namespace wobble
