// Surfaces and ropes cut into small patches, with a tree of boxes over each body's.
#pragma once

#include "sim/collision/shapes/box_tree.h"
#include "sim/model/topology.h"
#include "sim/model/tuning.h"

namespace wobble {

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

  // A running bound on its motion. Between two updates, each vertex has moved by the change of `shift`, give or take
  // the growth of `spread`.
  Field seen;
  glm::dvec3 shift{0};
  double spread = 0;
  Box bounds;  // of `seen`
  // The same for the step ahead.
  glm::vec3 motion{0};
  float motion_spread = 0;
  // After that step: its mean normal, and the least fraction of its rest area that a triangle shows along it.
  glm::vec3 normal{0};
  float flatness = 0;

  // Returns the box round its thickness before and after the step.
  Box update(const Field& position, const Field& displacement, bool with_flatness);
};

struct Patches {
  struct Tree {
    BoxTree boxes;  // Empty if the body has no surface and is no rope.
    Index first;    // The patch of its first leaf.
  };

  std::vector<Patch> list;
  std::vector<Tree> trees;  // By body.
};

Patches make_patches(const Topology& topology);

}  // namespace wobble
