#include "sim/newton/truncation.h"

#include <numeric>

#include "sim/collision/shapes/box.h"

namespace wobble {

double substeps_for_sight(const Solver& solver) {
  return std::ceil(tuning::sight_substeps * std::max(60 / solver.frame_rate, 1.0) /
                   std::sqrt(tolerance_factor(solver.quality)));
}

void TruncationError::begin_frame(const Model& model, const State& state, double h) {
  h_ = h;
  substeps_ = std::round(1 / (h * model.solver.frame_rate));
  for_sight_ = substeps_for_sight(model.solver);
  angle_ = tuning::step_angle * std::sqrt(tolerance_factor(model.solver.quality));
  const auto bodies = std::span(state.sources).first(model.bodies.size());
  peak_ = bodies.empty() ? 0 : std::ranges::max_element(bodies, {}, &SourceState::peak_energy)->peak_energy;
  peak_ *= std::exp(-1 / (model.solver.frame_rate * tuning::motion_memory));
  for_motion_.reset();
  for_impacts_ = 0;

  const Topology& topology = *model.topology;
  Box box;
  extent_ = 1e-3;
  for (std::size_t i = 0; i < topology.start.count; ++i) {
    if (!topology.is_rotation(i)) box.include(four(state.particles.position[i]));
    extent_ = std::max<double>(extent_, 2 * state.particles.radius[i]);
  }
  resolution_ = 0;
  for (std::size_t i = 0; i < topology.start.count; ++i) {
    if (!topology.is_rotation(i))
      resolution_ = std::max<double>(resolution_, glm::length(xyz(state.particles.position[i])));
  }
  resolution_ *= std::numeric_limits<float>::epsilon();
  for (const BodyShape& body : topology.bodies) extent_ = std::max<double>(extent_, body.size);
  if (!model.joints.empty()) extent_ = std::max<double>(extent_, glm::length(box.size()));
}

MotionScale TruncationError::scale_of(const Inertia& inertia, const Vectors& guess) {
  inertia_ = std::max(std::accumulate(inertia.masses.begin(), inertia.masses.end(), 0.0), 1e-30);
  const double present = inertia.norm(guess);
  const double at_rest = inertia_ * h_ * h_ * tuning::least_weight * tuning::unseen_length * 0.01 * extent_;
  peak_ = std::max(peak_, present / 2);
  motion_ = 2 * peak_ + at_rest;
  return {inertia_, std::sqrt(motion_ / inertia_), std::sqrt((present + at_rest) / inertia_), resolution_, extent_};
}

// The weight of a pile also falls now and then through the rounding of its places.
bool TruncationError::matters(double loss) const {
  return loss > std::pow(angle_, 4) * motion_ + inertia_ * h_ * h_ * tuning::least_weight * 10 * resolution_;
}

bool TruncationError::is_jolt(double change) const { return matters(change / 16); }

// Beyond the substeps for sight, the angle may be twice as large, and an error that is too small to see is no error.
void TruncationError::add_step(double error) {
  const double size = std::max(std::sqrt(error / inertia_) - 2 * resolution_, 0.0);
  const double tolerated = angle_ * angle_ * std::sqrt(motion_ / inertia_);
  for_motion_ = std::max({for_motion_.value_or(0), std::min(substeps_ * std::sqrt(size / tolerated), for_sight_),
                          substeps_ * std::sqrt(size / (4 * tolerated + tuning::unseen_length * extent_))});
}

// Their ratio is weight × (ωh)², for the angular frequency ω at which the bodies would rebound.
void TruncationError::add_impact(double change, double stored, double weight) {
  if (change * substeps_ * substeps_ < weight * stored * for_sight_ * for_sight_) for_impacts_ = for_sight_;
}

void TruncationError::end_frame(const Model& model, State& state) const {
  for (SourceState& body : std::span(state.sources).first(model.bodies.size()))
    body.peak_energy = static_cast<float>(peak_);
}

}  // namespace wobble
