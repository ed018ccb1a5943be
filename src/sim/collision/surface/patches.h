// Surfaces and ropes cut into small patches, with a tree of boxes over each body's.
#pragma once

#include "sim/collision/box.h"
#include "sim/structure.h"

namespace wobble {

// Contacts are gathered a little beyond the thickness, since solving one can close the next.
inline constexpr float contact_reach = 1.1F;

// Each point, edge and triangle belongs to one patch.
struct Patch {
  Source body = 0;
  std::vector<Index> vertices;  // All that it uses.
  std::vector<std::array<Index, 1>> points;
  std::vector<std::array<Index, 2>> edges;
  std::vector<Triangle> triangles;
  std::vector<float> inverse_areas;  // 1/m², of twice each triangle's at rest
  std::vector<Index> neighbours;     // The patches that share a vertex with it.
  bool simple = false;               // One piece of surface, with no crack in it.
  float area = 0;                    // m², twice that at rest
  float radius = 0;                  // m
  float longest_edge = 0;            // m, at rest

  // Between any two visits, no vertex has moved farther from `shift`'s change than `spread` has grown.
  Field seen;
  glm::dvec3 shift{0};
  double spread = 0;
  Box bounds;  // of `seen`
  // The same for the step ahead.
  glm::vec3 motion{0};
  float motion_spread = 0;
  // After that step: its mean normal, and the least share of its rest area that a triangle shows along it.
  glm::vec3 normal{0};
  float flatness = 0;

  // Returns the box round its thickness before and after the step.
  Box update(const Field& position, const Field& displacement, bool with_flatness);
};

struct Patches {
  struct Node {
    Box box;
    Index second = 0;  // The first child is the next node. 0 for a leaf.
    Index patch = 0;
  };

  std::vector<Patch> list;
  std::vector<Node> nodes;
  std::vector<Range> nodes_of;  // By body. The first is the root; empty if it has no surface and is no rope.
};

Patches make_patches(const Structure& structure);

}  // namespace wobble
