// The bending of a sheet: the energy D |curvature|²/2 for each square metre, whatever its triangles.
#pragma once

#include "scene/bodies/lattice.h"

namespace wobble {

// For any triangles. A triangle that is pinned whole is a clamp.
void add_mesh_bending(Blueprint& body, const std::vector<bool>& pinned);

// For a flat grid of rectangles, where finite differences give the same for a third of the work.
void add_grid_bending(Blueprint& body, const Lattice& grid, const std::vector<bool>& pinned);

// The two corners opposite each edge that two triangles share.
std::vector<std::array<Index, 2>> hinge_tips(const Blueprint& body);

// On the edge from corners[0] to corners[1], at rest as placed.
RestOf<Hinge> hinge_at_rest(const Blueprint& body, const std::array<Index, 4>& corners, double weight);

}  // namespace wobble
