#include "sim/stepping/self_contact_watch.h"

#include "sim/core/stages.h"

#include <cmath>

namespace wobble {

void SelfContactWatch::begin_frame(const Model& model, const State& state, bool repeatable, CrossingSearch& search) {
  unguarded_.clear();
  guarded_.clear();
  for (std::size_t body = 0; body < model.bodies.size(); ++body) {
    if (model.topology->bodies[body].is_solid() && !model.sources[body].self_collision && !model.sources[body].tracer)
      unguarded_.push_back(static_cast<Source>(body));
  }
  if (unguarded_.empty()) return;
  const InStage stage(FrameStage::crossing_check);
  start_ = state.particles.position;
  std::erase_if(unguarded_, [&](Source body) {
    const Range own = model.topology->bodies[body].particles;
    const auto within = [&](const ContactForce& contact) {
      return std::ranges::all_of(contact.points, [&](Index point) { return own.contains(point); });
    };
    if (repeatable && !model.topology->bodies[body].punctured && std::ranges::none_of(state.contacts, within))
      return false;
    if (model.topology->bodies[body].punctured || can_be_kept_apart(model, body, search)) guarded_.push_back(body);
    return true;
  });
}

void SelfContactWatch::switch_on(Model& model) const {
  for (const Source body : guarded_) model.sources[body].self_collision = true;
}

// One that starts flat, inside out or crossed has to pass through itself to recover.
bool SelfContactWatch::can_be_kept_apart(const Model& model, Source body, CrossingSearch& search) const {
  const BodyShape& shape = model.topology->bodies[body];
  return enclosed_volume(shape, start_.data()) > tuning::tolerated_error * shape.volume &&
         !search.crosses_itself(model, body, start_);
}

// Two parts, each a cell thick, can pass right through each other only if one moves by a cell against the whole.
bool SelfContactWatch::may_have_crossed(const Model& model, Source body, const Field& position,
                                        CrossingSearch& search) const {
  const BodyShape& shape = model.topology->bodies[body];
  Box moves;
  for (std::size_t i = shape.particles.begin; i < shape.particles.end; ++i)
    moves.include(four(position[i]) - four(start_[i]));
  const float cell = std::sqrt(2 * shape.area / static_cast<float>(shape.triangles.size()));
  return glm::length(moves.size()) > 2 * cell || search.crosses_itself(model, body, position);
}

bool SelfContactWatch::finds_more(const Model& model, const State& state, CrossingSearch& search) {
  const InStage stage(FrameStage::crossing_check);
  const std::size_t before = guarded_.size();
  std::erase_if(unguarded_, [&](Source body) {
    if (!may_have_crossed(model, body, state.particles.position, search)) return false;
    if (can_be_kept_apart(model, body, search)) guarded_.push_back(body);
    return true;
  });
  return guarded_.size() > before;
}

}  // namespace wobble
