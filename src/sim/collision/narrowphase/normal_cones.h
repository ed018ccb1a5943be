// Tells a true contact from one with an inner edge or vertex, which would be a bump in a flat surface.
#pragma once

#include "sim/model/topology.h"

namespace wobble {

// A vertex or an edge can push only in the directions in which none of its neighbours is further ahead.
class NormalCones {
 public:
  NormalCones() = default;
  explicit NormalCones(const Topology& topology);

  // The sine of the angle by which `normal` lies outside the cone of the edge from a to b, or of the vertex if the two
  // are the same. It is 0 for a point of no surface.
  float excess(Index a, Index b, const glm::vec3& normal, const Field& position) const;

  // Whether it is a corner of a triangle.
  bool is_on_surface(Index point) const {
    return point + 2 < starts_.size() && starts_[point] < starts_[point + 1] &&
           fans_[starts_[point]][0] != fans_[starts_[point]][1];
  }

 private:
  std::vector<Index> starts_;               // By particle, into `fans_`.
  std::vector<std::array<Index, 2>> fans_;  // The other corners of each triangle, or twice a rope's neighbour.
};

}  // namespace wobble
