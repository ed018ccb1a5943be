// The mouse's damped spring, as three rows.
//
// It is linearised for one substep, so that its force is pull - drag × the new velocity of the point that is held. That
// velocity is the point's move over h, so this is a spring of drag / h whose rest is a move of h pull / drag.
#pragma once

#include <optional>

#include "sim/rows/row.h"

namespace wobble {

struct GrabSpring {
  Index particle;
  glm::vec3 pull;                // N
  float drag;                    // N s/m
  std::optional<glm::vec3> arm;  // m, from a rigid body's centre to the point that is held
};

inline void add_grab_rows(const GrabSpring& grab, double h, Rows& rows) {
  for (int axis = 0; axis < 3; ++axis) {
    Row& row = rows.next(RowKind::spring);
    row.direction = glm::dmat3(1)[axis];
    row.compliance = h / grab.drag;
    row.goal = row.compliance * grab.pull[axis];
    row.add_term(grab.particle, row.direction);
    if (grab.arm) row.add_term(grab.particle + 1, glm::cross(glm::dvec3(*grab.arm), row.direction));
  }
}

}  // namespace wobble
