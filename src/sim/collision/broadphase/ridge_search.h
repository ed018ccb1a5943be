// Finds where one mesh collider's corners and edges may touch surfaces and ropes.
//
// Each patch keeps a list of its near pairs, and a bound on how far it has moved against the collider. A listed pair is
// not measured until that bound reaches its distance. The lists only save work: what is found, and in what order,
// depends on the present state alone.
#pragma once

#include "sim/collision/broadphase/patches.h"
#include "sim/collision/narrowphase/narrow_phase.h"

namespace wobble {

class RidgeSearch {
 public:
  // Appends the collider's points. What is rounder than the patches' coarseness is left out.
  void place(const PlacedCollider& placed, const std::shared_ptr<const Topology>& topology, const Patches& patches,
             Points& points);
  // Round its path.
  Box bounds(const ContactQuery& query) const { return bounds_.grown(ahead(query) + query.margin / 2); }

  // The body's patches must be up to date.
  void search(const ContactQuery& query, const Patches& patches, std::size_t body, NarrowPhase& narrow_phase);

 private:
  struct List {
    glm::dvec3 shift{0};
    double spread = 0;                 // m, the patch's plus the collider's own travel
    float travel = 0;                  // m, since the list was made
    float margin = -1;                 // m, the travel that the list allows for
    std::vector<PrimitivePair> pairs;  // The collider's points come first, and count from its own first.
    std::vector<float> distances;      // m: each pair's is at least this, less `travel`
  };

  float ahead(const ContactQuery& query) const { return static_cast<float>(query.substeps) * ahead_; }
  void choose_ridges(const Collider& collider, float coarseness);
  void move_points(const PlacedCollider& placed);
  void fill(const ContactQuery& query, const Patch& patch, List& list);

  std::shared_ptr<const Ridges> all_;
  std::shared_ptr<const Topology> topology_;
  std::vector<Index> vertices_;       // The mesh's, for each point.
  std::vector<Ridges::Edge> ridges_;  // A corner has the same point twice.
  BoxTree tree_;
  bool tree_fits_ = false;
  Points points_;
  std::optional<std::pair<glm::mat3, glm::vec3>> standing_;  // Where it is, if it does not move.
  Box bounds_;
  double travel_ = 0;  // m, a bound on how far any point has gone
  float ahead_ = 0;    // m, the same for this substep
  float friction_ = 0;
  Index first_ = 0;          // among all points
  std::vector<List> lists_;  // By patch.
};

}  // namespace wobble
