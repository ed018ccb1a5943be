// Sees whether a frame made energy, which is an error whatever the solve's residual says.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

class EnergyWatch {
 public:
  void begin_frame(const Model& model, const State& state, Workers& workers);

  // J: by how much the energy of motion and height now passes all that there was. It is 0 where anything else could
  // have done work. Elastic energy counts only at the start, since a very stiff element's is mostly false.
  double gain(const Model& model, const State& state, Workers& workers) const;

 private:
  bool passive_ = false;
  double start_energy_ = 0;  // J, of motion and height
  Field start_position_;
};

}  // namespace wobble
