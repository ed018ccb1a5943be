// All the forces that a scene lists, together.
#pragma once

#include "sim/core/workers.h"
#include "sim/forces/fields.h"
#include "sim/model/model.h"

namespace wobble {

class Surroundings {
 public:
  explicit Surroundings(ExpressionCache& expressions) : expressions_(expressions) {}

  // Sets `result` to the force in N, gravity aside. Its fourth number is the drag in N s/m.
  void evaluate(const Model& model, const Stage& stage, Workers& workers, Field& result);
  // The same for one of the model's forces.
  void evaluate(const Model& model, const Force& force, const Stage& stage, Field& result);

 private:
  void add_whole(const Model& model, const Force& force, const Stage& stage, Field& result);
  void add_torques(const Model& model, const Force& force, const Stage& stage, Field& result);
  float factor_of(const PointLoads& loads, double time);

  ExpressionCache& expressions_;
  Field flow_;
};

// Adds a load's forces, in N. Does nothing for any other force.
void add_loads(const Model& model, const Force& force, float factor, Field& result);

// The sum of the flow fields that carry this source's tracers, in m/s.
glm::dvec3 flow_at(const Model& model, ExpressionCache& expressions, std::size_t source, const glm::dvec3& position,
                   double time);

}  // namespace wobble
