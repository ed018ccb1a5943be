#include "sim/collision/broadphase/detection_interval.h"

#include "sim/collision/shapes/box.h"
#include "sim/model/tuning.h"

namespace wobble {

// As long as the last one lasted, or longer if that ran its course. Long paths would cross too much.
int DetectionInterval::next_length(const Substep& s, float edge) {
  constexpr int singles_before_retry = 3;
  int length = s.substeps_left;
  if (planned_ == 0) {
    singles_ = 0;
  } else if (taken_ < planned_) {
    length = taken_;
  } else {
    length = planned_ > 1 || singles_ >= singles_before_retry ? planned_ + (planned_ + 1) / 2 : 1;
  }
  Box velocities;
  for (std::size_t i = 0; i < s.particles.count; ++i) {
    if (!s.model.topology->is_rotation(i)) velocities.include(four(s.velocity[i]));
  }
  const float most = tuning::longest_sweep * edge / (s.h * glm::length(velocities.size()));
  if (!(most >= static_cast<float>(length))) length = most > 1 ? static_cast<int>(most) : 1;
  // What is left of the frame is cut evenly.
  const int parts = (s.substeps_left + length - 1) / length;
  length = (s.substeps_left + parts - 1) / parts;
  singles_ = length == 1 ? singles_ + 1 : 0;
  return length;
}

void DetectionInterval::begin(const Substep& s, const Points& points, float edge) {
  planned_ = next_length(s, edge);
  taken_ = 0;
  margin_ = planned_ > 1 ? tuning::interval_margin * edge : 0;
  paths_ = points;
  if (planned_ == 1) return;
  const auto more = static_cast<float>(planned_ - 1);
  for (std::size_t i = 0; i < s.particles.count; ++i) {
    if (!s.model.topology->is_rotation(i)) paths_.displacement[i] += more * s.h * s.velocity[i];
  }
  for (glm::vec4& move : std::span(paths_.displacement).subspan(s.particles.count)) move *= 1 + more;
}

bool DetectionInterval::advance(const Points& points) {
  return ++taken_ < planned_ && points.position.size() == paths_.position.size();
}

float DetectionInterval::straying(const Points& points) const {
  Box strays;
  Four sum{};
  for (std::size_t i = 0; i < points.position.size(); ++i) {
    const Four stray = (four(points.position[i]) - four(paths_.position[i])) +
                       (four(points.displacement[i]) - after() * four(paths_.displacement[i]));
    strays.include(stray);
    sum += stray;
  }
  return std::isfinite(sum[0] + sum[1] + sum[2]) ? glm::length(strays.size()) : std::numeric_limits<float>::infinity();
}

}  // namespace wobble
