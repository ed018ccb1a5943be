// Arithmetic on each particle by itself. A range starts at a multiple of batch_width and may be rounded up to one.
#pragma once

#include <array>

#include "sim/core/particles.h"
#include "sim/kernels/elastic.h"

namespace wobble {

// A weighted sum of up to five fields, written as in a formula: velocity + h * acceleration.
struct FieldSum {
  struct Term {
    float weight;
    const Field* field;
  };
  std::array<Term, 5> terms{};
  std::size_t count = 0;

  FieldSum() = default;
  FieldSum(const Field& field) : terms{{{1, &field}}}, count(1) {}  // NOLINT(google-explicit-constructor)
};

inline FieldSum operator*(float weight, FieldSum sum) {
  for (FieldSum::Term& term : sum.terms) term.weight *= weight;
  return sum;
}

inline FieldSum operator+(FieldSum sum, const FieldSum& more) {
  for (std::size_t k = 0; k < more.count; ++k) sum.terms.at(sum.count++) = more.terms[k];
  return sum;
}

inline FieldSum operator-(const FieldSum& sum, const FieldSum& less) { return sum + -1.0F * less; }

// `result` may be one of the terms.
void evaluate_sum(Range range, const FieldSum& sum, Field& result);

// Adds `from` to `to`, and leaves it zero.
void pour_into(Range range, Field& from, Field& to);

// Turns forces into accelerations, in place: gravity + w force, and 0 for a driven particle. A force's fourth number
// is its drag in N s/m, which is taken implicitly over `implicit_step` seconds.
void force_to_acceleration(Range range, const Particles& particles, glm::vec3 gravity, float implicit_step,
                           Field& force);

// displacement = h velocity + h² gravity, without the gravity for a driven particle.
void predict_fall(Range range, const Particles& particles, glm::vec3 gravity, float h, Field& displacement);

// Adds the displacement to the positions, losing nothing to rounding, and takes over velocity × decay.
void commit_motion(Range range, const Field& displacement, const Field& velocity, float decay, Particles& particles);

void multiply_by_mass(Range range, const Particles& particles, const Field& vector, Field& product);
double dot_product(Range range, const Field& a, const Field& b);

// Replaces each block B by (m + B)⁻¹, or by 0 for a driven particle.
void invert_blocks(Range range, const Particles& particles, BlockField& blocks);
void multiply_by_blocks(Range range, const BlockField& blocks, const Field& vector, Field& product);

// A close upper bound on the largest eigenvalue of any w B.
float largest_block_rate(Range range, const Particles& particles, const BlockField& blocks);

}  // namespace wobble
