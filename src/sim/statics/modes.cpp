#include "sim/statics/modes.h"

#include <fmt/format.h>
#include <numbers>

#include "sim/newton/objective.h"
#include "sim/statics/lanczos.h"
#include "sim/statics/linearisation.h"
#include "wobble/errors.h"

namespace wobble {
namespace {

// L, where L Lᵀ is the mass.
glm::dmat3 root_of(const glm::dmat3& mass) {
  glm::dmat3 root(0);
  for (int column = 0; column < 3 && mass[0][0] > 0; ++column) {
    glm::dvec3 left = mass[column];
    for (int k = 0; k < column; ++k) left -= root[k][column] * root[k];
    root[column] = left / std::sqrt(left[column]);
  }
  return root;
}

// With y = Lᵀ d and the shift σ, the map S = Lᵀ (K + σ M)⁻¹ L has the eigenvalues 1/(ω² + σ). So its largest are the
// lowest modes.
class ModeSearch {
 public:
  explicit ModeSearch(const Linearisation& system) : system_(system), shift_(system.resolution) {
    std::vector<BlockPlace> pairs;
    for (const auto& [key, block] : system.blocks) {
      if (const BlockPlace place = Linearisation::place_of(key); place[0] != place[1]) pairs.push_back(place);
    }
    std::ranges::sort(pairs);
    factors_.set_pattern(system.masses.size(), pairs);
    for (const auto& [key, block] : system.blocks) factors_.add_twice(Linearisation::place_of(key), block);
    for (Index node = 0; node < system.masses.size(); ++node) {
      factors_.add_twice({node, node}, system.is_free(node) ? shift_ / 2 * system.masses[node] : glm::dmat3(1));
      roots_.push_back(root_of(system.masses[node]));
    }
    factors_.factorise();
  }

  // Lanczos's method can miss the second of two equal frequencies, so it is run again on what is left, until that has
  // nothing lower.
  std::vector<NormalMode> find(std::size_t count) {
    std::vector<NormalMode> modes;
    for (std::size_t round = 0; round < count + 8; ++round) {
      const double highest = modes.size() < count ? unbounded : modes.back().frequency;
      bool found_lower = false;
      const auto map = [&](Vectors& vector) { apply(vector); };
      for (Vectors& vector :
           largest_eigenvectors(map, roots_.size(), std::max<std::size_t>(count - modes.size(), 1), round)) {
        NormalMode mode{.shape = shape_of(vector)};
        const double rate = rate_of(mode.shape);
        if (rate < 10 * shift_ && !std::exchange(filters_, true)) {
          found_lower = true;
          break;
        }
        // Only the errors resist it, as with a free body's turn.
        if (rate < std::max(10 * shift_, error_of(mode.shape))) {
          found_.push_back(std::move(vector));
          found_lower = true;
          continue;
        }
        if (!is_mode(vector, rate) || 2 * constrained_rate_of(mode.shape) > rate) continue;
        found_.push_back(std::move(vector));
        mode.frequency = std::sqrt(std::max(rate, 0.0)) / (2 * std::numbers::pi);
        found_lower = found_lower || mode.frequency < (1 - 1e-6) * highest;
        modes.push_back(std::move(mode));
      }
      std::ranges::stable_sort(modes, {}, &NormalMode::frequency);
      modes.resize(std::min(modes.size(), count));
      if (!found_lower) break;
    }
    return modes;
  }

 private:
  void solve(Vectors& vector) {
    for (std::size_t node = 0; node < vector.size(); ++node) vector[node] = roots_[node] * vector[node];
    factors_.solve(vector);
    for (std::size_t node = 0; node < vector.size(); ++node) vector[node] = vector[node] * roots_[node];
  }

  void leave_out_found(Vectors& vector) const {
    for (const Vectors& known : found_) {
      const double part = dot_of(known, vector);
      for (std::size_t node = 0; node < vector.size(); ++node) vector[node] -= part * known[node];
    }
  }

  // A slack rope has hundreds of motions that nothing resists. Each factor 1 - σ S multiplies a mode by ω²/(ω² + σ),
  // and so removes them all at once.
  void apply(Vectors& vector) {
    leave_out_found(vector);
    solve(vector);
    for (int factor = 0; filters_ && factor < filter_factors; ++factor) {
      solve(scratch_ = vector);
      for (std::size_t node = 0; node < vector.size(); ++node) vector[node] -= shift_ * scratch_[node];
    }
    leave_out_found(vector);
  }

  // Once all modes have been found, only rounding is left to converge on.
  bool is_mode(const Vectors& vector, double rate) {
    Vectors image = vector;
    apply(image);
    const double expected = std::pow(rate / (rate + shift_), filters_ ? filter_factors : 0) / (rate + shift_);
    return std::abs(dot_of(image, vector) / expected - 1) < tuning::tolerated_error;
  }

  Vectors shape_of(Vectors vector) const {
    for (Index node = 0; node < vector.size(); ++node)
      vector[node] = system_.is_free(node) ? vector[node] * glm::inverse(roots_[node]) : glm::dvec3(0);
    return vector;
  }

  // ω², for a shape of unit modal mass.
  double rate_of(const Vectors& shape) const {
    double sum = 0;
    for (const auto& [key, block] : system_.blocks) {
      const auto [row, column] = Linearisation::place_of(key);
      sum += 2 * glm::dot(shape[row], block * shape[column]);
    }
    return sum;
  }

  double error_of(const Vectors& shape) const {
    double sum = 0;
    for (const auto& [place, stiffness] : system_.errors)
      sum += stiffness * std::pow(glm::distance(shape[place[0]], shape[place[1]]), 2);
    return sum;
  }

  double constrained_rate_of(const Vectors& shape) const {
    double sum = 0;
    for (const auto& [row, stiffness] : system_.constraints) sum += stiffness * std::pow(row.rate(shape), 2);
    return sum;
  }

  static constexpr int filter_factors = 4;
  const Linearisation& system_;
  double shift_;  // 1/s²
  SparseCholesky factors_;
  std::vector<glm::dmat3> roots_;
  std::vector<Vectors> found_;
  Vectors scratch_;
  bool filters_ = false;
};

void scale_to_unit_move(const Model& model, const Particles& particles, Vectors& shape) {
  shape.resize(particles.count);
  glm::dvec3 largest(0);
  for (std::size_t i = 0; i < shape.size(); ++i) {
    // A rod's twist shows at its surface.
    glm::dvec3 move = shape[i];
    if (model.topology->is_rotation(i))
      move *= particles.radius[model.topology->bodies[particles.source[i]].particles.begin];
    if (glm::length(move) > (1 + 1e-6) * glm::length(largest)) largest = move;
  }
  for (glm::dvec3& move : shape) move /= std::copysign(glm::length(largest), largest.x + largest.y + largest.z);
}

}  // namespace

std::vector<NormalMode> find_modes(const Model& model, const State& rest, std::size_t count) {
  for (std::size_t source = 0; source < model.sources.size(); ++source) {
    if (model.is_liquid(source) || (source < model.bodies.size() && model.bodies[source].pressure > 0))
      throw InputError("",
                       fmt::format("\"{}\" {}, and modes are found only for solid things", model.sources[source].name,
                                   model.is_liquid(source) ? "is a liquid" : "holds a gas"));
  }
  if (count > most_modes) throw InputError("", fmt::format("the limit is {} modes", most_modes));
  if (rest.particles.count > most_modal_particles)
    throw InputError("", fmt::format("modes are found for up to {} particles", most_modal_particles));
  const Linearisation system = linearise(model, rest);
  if (system.blocks.empty() || count == 0) return {};
  std::vector<NormalMode> modes = ModeSearch(system).find(count);
  for (NormalMode& mode : modes) scale_to_unit_move(model, rest.particles, mode.shape);
  return modes;
}

void displace(const Model& model, const NormalMode& mode, double amplitude, Particles& particles) {
  for (std::size_t i = 0; i < particles.count; ++i) {
    const glm::dvec3 move = amplitude * mode.shape[i];
    const bool turns = model.topology->is_rigid(i) && model.topology->is_rotation(i);
    set_exact_position(
        particles, i,
        turns ? to_rodrigues(turn_by(move) * orientation_of(particles, i - 1)) : exact_position(particles, i) + move);
  }
}

void excite(const NormalMode& mode, double amplitude, Particles& particles) {
  for (std::size_t i = 0; i < particles.count; ++i)
    particles.velocity[i] = entry(2 * std::numbers::pi * mode.frequency * amplitude * mode.shape[i]);
}

}  // namespace wobble
