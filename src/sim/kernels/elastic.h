// The elements as forces: what the force integrators and the implicit solvers need.
#pragma once

#include "sim/batching/element_set.h"

namespace wobble {

// Where the particles are: position + offset.
struct Pose {
  const glm::vec4* position;
  const glm::vec4* offset;
};

// The matrix along × gradient gradientᵀ + across × curvature, summed over elements.
struct HessianWeights {
  float along;
  float across;
};

// A symmetric 3 by 3 matrix for each particle.
struct BlockField {
  Field diagonal;  // xx, yy, zz
  Field off;       // yz, zx, xy

  void clear(std::size_t size) {
    diagonal.assign(size, glm::vec4(0));
    off.assign(size, glm::vec4(0));
  }
};

struct StrainSum {
  double total = 0;
  float largest = 0;
  float largest_compression = 0;  // of 1 - l/L
  std::size_t count = 0;
};

// Adds -(k C + c dC/dt) grad C, for particles that move at velocity × velocity_scale.
void add_forces(const ElementRun& run, Pose pose, const Field& velocity, float velocity_scale, Field& force);

void add_hessian_product(const ElementRun& run, const Field& position, HessianWeights weights, const Field& vector,
                         Field& product);
void add_hessian_blocks(const ElementRun& run, Pose pose, HessianWeights weights, BlockField& blocks);

// Takes in max(0, l/L - 1) of each spring that has a rest length.
void add_strain(const ElementRun& run, const Field& position, StrainSum& sum);

}  // namespace wobble
