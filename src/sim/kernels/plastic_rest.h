// The rest shapes of bodies that yield, through one frame.
#pragma once

#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

class PlasticRest {
 public:
  void load(const Model& model, const State& state);
  void save(const Model& model, State& state) const;

  // Null for a set that is as it was built. Otherwise laid out as the set's own.
  const float* rest_of(std::size_t set) const {
    return set < rests_.size() && !rests_[set].empty() ? ahead_[set].data() : nullptr;
  }
  bool empty() const { return rests_.empty(); }

  // As the model's, with the rest data as it is now.
  ElementRun run_of(const Model& model, const ElementSet& set, Range batches, double time) const;
  ElementRun run_of(const Model& model, const ElementSet& set, double time) const {
    return run_of(model, set, {0, set.batches.size()}, time);
  }

  // After a substep: each rest shape follows as far as brings its strain back to the yield strain. A step that
  // takes its forces at its end is given the shape that `lead` more of the same flow would reach. It would otherwise
  // feel a whole step's flow as strain.
  void flow(const Model& model, const Field& position, float lead);

 private:
  std::vector<Aligned<float>> rests_, ahead_;  // By set. Empty if no body yields.
};

}  // namespace wobble
