// Finds the points, edges and triangles that may touch within a substep.
//
// Each pair of patches keeps a list of its near pairs, and a bound on how far the two have moved against each other.
// A listed pair sleeps until that bound reaches its distance. The lists only save work: what is found, and in what
// order, depends on the present state alone.
#pragma once

#include "sim/collision/surface/patches.h"
#include "sim/collision/surface/probes.h"
#include "sim/collision/surface/proximity.h"

namespace wobble {

struct Contact {
  Encounter encounter;
  Proximity nearest;  // At the start of the substep.
  float thickness;    // m, the distance to keep
  float friction;
  float restitution;
};

class ContactSearch {
 public:
  // Those whose sides may come nearer than `share` of their thickness.
  void find(const Substep& s, const Points& points, std::span<const Probe> probes, float share,
            std::vector<Contact>& contacts);

 private:
  struct Candidate {
    Encounter encounter;
    float thickness;  // m; negative until it has been compared with the distance at rest
  };
  struct Neighbourhood {
    Index other = 0;
    glm::dvec3 shift{0};
    double spread = 0;
    float travel = 0;   // m, since the list was made
    float margin = -1;  // m, the travel that the list allows for
    std::uint64_t visit = 0;
    std::vector<Candidate> candidates;
    std::vector<float> distances;  // m: each candidate's is at least this, less `travel`
  };
  struct Query;
  class Sieve;

  void choose_bodies(const Query& query, std::span<const Probe> probes);
  void update_body(const Query& query, std::size_t body);
  void pair_nodes(Index first, Index second);
  void pair_patches(Index first, Index second);
  void list_candidates(const Query& query, const Patch& first, Neighbourhood& near) const;
  void search_pair(const Query& query, const Patch& first, Neighbourhood& near, Sieve& sieve) const;
  void search_probe(const Query& query, const Probe& probe, const Box& box, Index index, Sieve& sieve) const;

  std::shared_ptr<const Structure> structure_;
  Patches patches_;
  std::vector<std::vector<Neighbourhood>> neighbourhoods_;  // By the first patch.
  std::vector<Box> body_boxes_, probe_boxes_;
  std::vector<Source> bodies_;                                // Those that may touch anything.
  std::vector<std::array<Index, 2>> pairs_;                   // A patch, and a place in its neighbourhoods.
  std::array<std::array<std::vector<Contact>, 2>, 8> parts_;  // By whether they are with a triangle.
  std::uint64_t visit_ = 0;
};

}  // namespace wobble
