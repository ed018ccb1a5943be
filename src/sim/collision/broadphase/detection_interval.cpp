#include "sim/collision/broadphase/detection_interval.h"

#include "sim/collision/shapes/box.h"
#include "sim/model/tuning.h"

namespace wobble {
namespace {

// The first `count` rows, but for rotations and rigid bodies, which have a search of their own.
template <class Visit>
void for_each_place(const Topology& topology, std::size_t count, const Visit& visit) {
  std::size_t i = 0;
  for (const Range rows : topology.rotation_rows) {
    for (const std::size_t end = rows.begin - (topology.is_rigid(rows.begin) ? 1 : 0); i < end; ++i) visit(i);
    i = rows.end;
  }
  for (; i < count; ++i) visit(i);
}

}  // namespace

// As long as the last one lasted, or longer if that ran its course. Paths that part by over an edge would cross too
// much.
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
  for_each_place(*s.model.topology, s.particles.count, [&](std::size_t i) { velocities.include(four(s.velocity[i])); });
  const float most = edge / (s.h * glm::length(velocities.size()));
  if (!(most >= static_cast<float>(length))) length = most > 1 ? static_cast<int>(most) : 1;
  // What is left of the frame is cut evenly.
  const int parts = (s.substeps_left + length - 1) / length;
  length = (s.substeps_left + parts - 1) / parts;
  singles_ = length == 1 ? singles_ + 1 : 0;
  return length;
}

void DetectionInterval::begin(const Substep& s, const Points& points, float edge) {
  planned_ = next_length(s, edge);
  kept_ = planned_;
  taken_ = 0;
  margin_ = planned_ > 1 ? tuning::interval_margin * edge : 0;
  paths_ = points;
  if (planned_ == 1) return;
  const auto more = static_cast<float>(planned_ - 1);
  for_each_place(*s.model.topology, s.particles.count,
                 [&](std::size_t i) { paths_.displacement[i] += more * s.h * s.velocity[i]; });
  for (glm::vec4& move : std::span(paths_.displacement).subspan(s.particles.count)) move *= 1 + more;
}

void DetectionInterval::cut_short(float fraction) {
  if (fraction < 1) kept_ = static_cast<int>(fraction * static_cast<float>(planned_));
}

bool DetectionInterval::advance(const Points& points) {
  return ++taken_ < kept_ && points.position.size() == paths_.position.size();
}

float DetectionInterval::straying(const Topology& topology, const Points& points) const {
  Box strays;
  Four sum{};
  for_each_place(topology, points.position.size(), [&, fraction = after()](std::size_t i) {
    const Four stray = (four(points.position[i]) - four(paths_.position[i])) +
                       (four(points.displacement[i]) - fraction * four(paths_.displacement[i]));
    strays.include(stray);
    sum += stray;
  });
  return std::isfinite(sum[0] + sum[1] + sum[2]) ? glm::length(strays.size()) : std::numeric_limits<float>::infinity();
}

}  // namespace wobble
