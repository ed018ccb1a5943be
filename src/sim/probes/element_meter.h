// Tells a substep's meter the forces of the elements that its probes depend on.
#pragma once

#include "sim/integrators/integrator.h"
#include "sim/integrators/substep.h"

namespace wobble {

class ElementMeter {
 public:
  // Once the meter has begun the frame.
  void begin_frame(const Model& model, LoadMeter& meter);
  // Right after the integrator's step.
  void add(const Substep& s, const ForceTiming& timing) const;

 private:
  struct Watched {
    const ElementSet* set;
    std::vector<std::size_t> elements;
  };

  std::vector<Watched> watched_;
  // What they were listed for.
  std::shared_ptr<const Topology> topology_;
  std::shared_ptr<const std::vector<Probe>> probes_;
  Family family_ = Family::explicit_forces;
};

}  // namespace wobble
