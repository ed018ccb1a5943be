// Moves an integrator's arrays between its scratch and the state, where each body keeps its own part.
#pragma once

#include <span>

#include "sim/model/topology.h"
#include "sim/state/state.h"

namespace wobble {

class WarmStart {
 public:
  void clear() { parts_.clear(); }
  // The state holds the values over `unit`, so that they mean the same at any step.
  void add(std::size_t body, std::span<float> values, float unit) { parts_.push_back({body, values, unit}); }
  void add(const Topology& topology, Field& field, float unit);

  // Returns whether every body had its part. The values of those that did not are set to zero.
  bool load(std::span<const SourceState> sources);
  void save(std::span<SourceState> sources) const;

 private:
  struct Part {
    std::size_t body;
    std::span<float> values;
    float unit;
  };

  std::vector<Part> parts_;
  std::vector<std::size_t> sizes_, next_;  // by source
};

}  // namespace wobble
