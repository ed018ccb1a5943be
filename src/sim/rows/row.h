// A row is the one form of all that is no element: a contact, an axis of a joint, a limit, a motor, a seam or the grab.
//
// Its value is a length that depends on the substep's displacement. Its force acts along the value's gradient, and is
// whatever brings the value to the goal, as long as that is within its bounds:
//
//   force = high  and  value ≤ goal,    or  low < force < high  and  value = goal,    or  force = low  and  value ≥
//   goal
#pragma once

#include <glm/mat3x3.hpp>
#include <limits>
#include <span>

#include "sim/core/field.h"

namespace wobble {

enum class RowKind : std::uint8_t {
  equality,
  lower_limit,  // of a joint
  upper_limit,
  motor,
  length_limit,
  contact,
  friction,
  spring
};

inline constexpr double unbounded = std::numeric_limits<double>::infinity();

struct Row {
  // A node is a row of the particles' arrays. After those comes the spin of each, if there are grains.
  struct Term {
    Index node;
    glm::dvec3 gradient;
  };
  static constexpr std::size_t most_terms = 5;

  std::array<Term, most_terms> all_terms;
  std::uint8_t term_count = 0;
  RowKind kind = RowKind::equality;
  // So many rows, from this one on, have the same nodes and are bounded together, by |force| ≤ high. In the later ones
  // it is 0.
  std::uint8_t group = 1;
  bool starts_block = true;  // The rows of a joint, or of one attached particle, are a block.
  bool turns = false;        // A unit force is then a torque of `direction`, in m, on the first side.
  glm::dvec3 direction{0};

  double value = 0;                           // m
  double carried = 0;                         // m. A collider's move takes this much off gradient · displacement.
  double goal = 0;                            // m
  double correction = 0;                      // m. This much more undoes an old error, by position alone.
  double low = -unbounded, high = unbounded;  // N, or multiples of the load
  Range load;                                 // If not empty: the contacts among these rows, whose forces add up to it.
  glm::dvec2 viscous{0};                      // 1/m. Each m of slip widens `low` and `high` by these.
  double compliance = 0;                      // m/N, of a spring
  double restitution = 0;
  double graze = 0;  // m: an approach that rounding or the curve of its path explains, and is no impact
  double force = 0;  // N. It begins as the last substep's.

  std::span<Term> terms() { return {all_terms.data(), term_count}; }
  std::span<const Term> terms() const { return {all_terms.data(), term_count}; }
  void add_term(Index node, const glm::dvec3& gradient) { all_terms[term_count++] = {node, gradient}; }

  double rate(const Vectors& move) const {
    double sum = 0;
    for (const auto& [node, gradient] : terms()) sum += glm::dot(gradient, move[node]);
    return sum;
  }
  void spread(double amount, Vectors& sums) const {
    for (const auto& [node, gradient] : terms()) sums[node] += amount * gradient;
  }
};

// The stiffness that comes from a force whose direction turns with the nodes, as in a taut string. It acts on the first
// node's move less the second's.
struct GeometricStiffness {
  std::array<Index, 2> nodes;  // The second may be none.
  glm::dmat3 matrix;
};

// Rows that are no linear function of the displacement are written again at each new pose, over themselves.
class Rows {
 public:
  void clear() {
    all.clear();
    rewind();
  }
  void rewind() {
    written_ = 0;
    stiffnesses.clear();
  }
  // Drops the later ones, and goes on from there.
  void truncate(std::size_t count) { all.resize(written_ = count); }

  std::size_t written() const { return written_; }
  // It has no terms. If it was written before, the rest is as it was.
  Row& next(RowKind kind) {
    Row& row = written_ < all.size() ? all[written_] : all.emplace_back();
    ++written_;
    row.kind = kind;
    row.term_count = 0;
    return row;
  }

  std::vector<Row> all;
  std::vector<GeometricStiffness> stiffnesses;

 private:
  std::size_t written_ = 0;
};

}  // namespace wobble
