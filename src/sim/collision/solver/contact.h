// One contact of any kind. The batches hold the same numbers in lanes, for the kinds that come in thousands.
//
// Its relative motion is m = Σ weight × (a point's move) + θ₁ × arm₁ - θ₂ × arm₂ - carried, where θ is the turn of a
// rigid body or a grain. A force F on the first side moves each point by share × F, and turns each side by
// ± compliance × (arm × F).
#pragma once

#include <span>

#include "sim/forces/rigid_states.h"
#include "sim/state/state.h"

namespace wobble {

template <class T>
struct Forces {
  T whole;            // It begins as the last substep's.
  T spare, previous;  // The solver's own.
};

// By particle, and zero for those that are no grains.
struct GrainFields {
  Field& turn;          // rad, in the substep
  const Field& traits;  // h² over the inertia, the rolling friction, and the radius
};

// Zero for a particle that is no grain.
inline glm::vec4 grain_traits(const Model& model, const Particles& particles, std::size_t i, float h) {
  const SourceTraits& source = model.sources[particles.source[i]];
  const float radius = particles.radius[i];
  if (!source.spins || particles.spin.empty() || radius == 0) return glm::vec4(0);
  return {h * h * particles.position[i].w / (ball_inertia * radius * radius), source.rolling_friction, radius, 0};
}

struct Contact {
  struct Turning {
    Index row = no_index;  // Of a rigid body's rotation, or of a grain.
    bool of_grain = false;
    glm::vec3 arm{0};         // m
    glm::mat3 compliance{0};  // rad/(N m)
  };

  ContactKind kind = ContactKind::rigid_soft;
  ContactName name{};
  std::array<Index, 4> points{};
  glm::vec4 weights{0};
  glm::vec4 shares{0};  // m/N
  std::array<Turning, 2> turnings;
  glm::vec3 carried{0}, carried_turn{0};  // by a collider
  glm::vec3 normal{0};                    // toward the first side
  float normal_stiffness = 0, tangent_stiffness = 0, rolling_stiffness = 0;
  float goal = 0, overlap = 0, correction = 0, friction = 0, restitution = 0, residual_weight = 0;  // As ContactRows'.
  float viscous_friction = 0;  // 1/m, of a substep's slip
  float rolling_length = 0;    // m: the largest torque against rolling, over the normal force
  Forces<glm::vec3> force{}, torque{};

  // Takes the first or the second of the points.
  void set_rigid(std::size_t side, const RigidState& rigid, float h);
  // After the normal. Does nothing if the traits are zero.
  void set_grain(std::size_t side, Index particle, const glm::vec4& traits);

  // The tangent's is the least in any direction, so that friction can push straight against a slip.
  void find_stiffnesses();
  // The same between bodies that turn alike about every axis.
  void find_isotropic_stiffnesses() {
    const auto& [first, second] = turnings;
    const glm::vec2 turning(first.compliance[0][0], second.compliance[0][0]);
    const glm::vec2 along(glm::dot(first.arm, normal), glm::dot(second.arm, normal));
    const float across = glm::dot(weights, shares) +
                         glm::dot(turning, {glm::dot(first.arm, first.arm), glm::dot(second.arm, second.arm)});
    normal_stiffness = 1 / (across - glm::dot(turning, along * along));
    tangent_stiffness = 1 / across;
  }

  // Without `grains`, these leave their turns out.
  glm::vec3 motion(const Field& field, const GrainFields* grains = nullptr) const {
    glm::vec3 sum = glm::cross(turn_of(turnings[0], field, grains), turnings[0].arm) -
                    glm::cross(turn_of(turnings[1], field, grains), turnings[1].arm) - carried;
    for (int k = 0; k < 4 && weights[k] != 0; ++k) sum += weights[k] * xyz(field[points[k]]);
    return sum;
  }
  glm::vec3 rolling(const Field& field, const GrainFields* grains) const {
    return turn_of(turnings[0], field, grains) - turn_of(turnings[1], field, grains) - carried_turn;
  }
  void push(const glm::vec3& amount, Field& field, const GrainFields* grains = nullptr) const {
    for (int k = 0; k < 4 && weights[k] != 0; ++k) field[points[k]] += entry(shares[k] * amount);
    turn(turnings[0], glm::cross(turnings[0].arm, amount), field, grains);
    turn(turnings[1], glm::cross(amount, turnings[1].arm), field, grains);
  }
  void twist(const glm::vec3& amount, Field& field, const GrainFields* grains) const {
    turn(turnings[0], amount, field, grains);
    turn(turnings[1], -amount, field, grains);
  }

 private:
  static glm::vec3 turn_of(const Turning& side, const Field& field, const GrainFields* grains) {
    if (side.row == no_index || (side.of_grain && grains == nullptr)) return glm::vec3(0);
    return xyz((side.of_grain ? grains->turn : field)[side.row]);
  }
  static void turn(const Turning& side, const glm::vec3& amount, Field& field, const GrainFields* grains) {
    if (side.row != no_index && (!side.of_grain || grains != nullptr))
      (side.of_grain ? grains->turn : field)[side.row] += entry(side.compliance * amount);
  }
};

// m. Between two things that roll, their frictions are averaged, and the smaller radius counts.
inline float rolling_length_of(const glm::vec2& frictions, const glm::vec2& radii) {
  return radii.x > 0 && radii.y > 0 ? (frictions.x + frictions.y) / 2 * std::min(radii.x, radii.y)
                                    : glm::dot(frictions, radii);
}

}  // namespace wobble
