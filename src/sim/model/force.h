// Forces from outside the bodies.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "sim/model/expression.h"

namespace wobble {

struct Drag {
  float coefficient;  // N s/m on each particle
};

// Wind or water.
struct AmbientFlow {
  glm::vec3 velocity;  // m/s
  float gust;          // the fraction by which the velocity varies
  float density;       // kg/m³
  float drag;          // coefficient of a flat sheet, face on
  float lift;
  float skin_friction;  // coefficient of friction along a sheet
};

struct Vortex {
  glm::vec3 center;  // m
  glm::vec3 axis;    // of unit length
  float strength;    // m/s² round the axis, at `radius`
  float radius;      // m
  float pull;        // m/s² toward the axis, at `radius`
};

struct Attractor {
  glm::vec3 center;                 // m
  float strength;                   // m³/s²: the acceleration is this over the squared distance
  float radius;                     // m: inside it the pull falls with the distance, as in a ball of even density
  std::optional<Expressions> path;  // m, a shift as a function of t

  Attractor at(double time, ExpressionCache& expressions) const {
    return {path ? center + glm::vec3(expressions[*path]({.time = time})) : center, strength, radius};
  }

  // J/kg, zero far away.
  double potential(const glm::dvec3& place) const {
    const double distance = glm::distance(place, glm::dvec3(center));
    return distance >= radius ? -strength / distance
                              : strength / (2 * radius) * (distance * distance / (radius * radius) - 3);
  }
};

// Each particle is an attractor to the others.
struct Gravitation {
  double constant;  // m³/(kg s²)
  float radius;     // m, as an attractor's
};

struct Turbulence {
  float strength;   // m/s², root mean square
  float scale;      // m, the longest wavelength
  float frequency;  // Hz
};

struct AccelerationField {
  Expressions acceleration;  // m/s²
};

struct Flow {
  Expressions velocity;  // m/s
};

// Removes the liquid and the emitted particles that enter a box.
struct Drain {
  glm::vec3 low, high;  // m
};

// Forces on the particles of bodies, and a torque on each body as a whole.
struct PointLoads {
  struct One {
    std::size_t particle;  // Its number within the body.
    glm::vec3 force;       // N
  };

  glm::vec3 on_all;  // N on each
  std::vector<One> listed;
  glm::vec3 torque{0};                // N m
  std::optional<Expressions> factor;  // The first multiplies them all, as a function of t.
};

struct Force {
  std::variant<Drag, AmbientFlow, Vortex, Attractor, Turbulence, AccelerationField, Flow, Drain, PointLoads,
               Gravitation>
      law;
  std::vector<bool> targets;  // By source. Empty means all.
  Index number = 0;           // in the whole scene

  bool acts_on(std::size_t source) const { return targets.empty() || targets[source]; }
};

}  // namespace wobble
