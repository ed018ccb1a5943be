// The guarantee that no surfaces cross, where the solve has not kept them apart.
#pragma once

#include "sim/collision/broadphase/surface_search.h"

namespace wobble {

// Pairs that would close the last of their thickness are joined into groups that move as one, which cannot cross
// themselves (the impact zones of Provot 1997 and Bridson et al. 2002, here without turning).
class ContinuousResponse {
 public:
  void prevent_crossing(const Substep& s, SurfaceSearch& search);

 private:
  struct Zone {
    Index parent;
    float mass;  // kg, or the number of its fixed points if it has any
    bool fixed;
    glm::vec3 movement;  // m
  };

  Index zone_of(Index point, const Points& points);
  bool join(const PrimitivePair& pair, const Points& points);

  std::vector<NearPair> threats_;
  std::vector<Zone> zones_;
  std::vector<Index> members_;
};

}  // namespace wobble
