// Where two convex shapes touch, or are about to.
#pragma once

#include "sim/collision/shapes/convex.h"

namespace wobble {

struct Separation {
  glm::dvec3 normal;  // from the second shape to the first
  double gap;         // m along it; negative if they overlap
  glm::dvec3 place;   // m, on the first

  Separation reversed() const { return {-normal, gap, place - gap * normal}; }
};

// By the algorithm of Gilbert, Johnson and Keerthi, or by separating axes for two boxes and for a deep overlap. A gap
// above `horizon` is only a lower bound. Sharp edges may be given the radius `rounding`.
Separation separation_of(const Convex& first, const Convex& second, double horizon, double rounding);

// A cylinder's end is an octagon. One of its corners is the point of the rim that leads once the shape has turned.
Face leading_face(const Convex& shape, const glm::dvec3& direction, const glm::dvec3& turn);

// Adds the corners of the region in which the two faces that look along the normal overlap, if their gap is below
// `margin`. `turn` is the first's against the second's in the substep.
void add_face_contacts(const Convex& first, const Convex& second, glm::dvec3 normal, const glm::dvec3& turn,
                       double margin, std::vector<Separation>& points);

// The same, or else the nearest points alone.
void add_contacts(const Convex& first, const Convex& second, const Separation& nearest, const glm::dvec3& turn,
                  double margin, std::vector<Separation>& points);

}  // namespace wobble
