// Where a rigid body touches another, or a collider.
#pragma once

#include "sim/collision/narrowphase/rigid_shape.h"

namespace wobble {

class RigidPairSearch {
 public:
  // Lists the points that may come within the margin, and returns a lower bound on the gap of everything else. The
  // first is a body's.
  double find(const RigidShape& first, const RigidShape& second, const PairQuery& query) {
    points.clear();
    return add(first, second, query);
  }

  // Sorts them into sets of at most four with much the same normal, and calls visit(set) for each.
  template <class Visit>
  void for_each_manifold(const Visit& visit) {
    std::span left(points);
    for (int count = 0; count < most_manifolds && !left.empty(); ++count) visit(take_manifold(left));
  }

  std::vector<Separation> points;

 private:
  static constexpr int most_manifolds = 12;

  static std::span<const Separation> take_manifold(std::span<Separation>& left);
  double add(const RigidShape& first, const RigidShape& second, const PairQuery& query);
  double add_parts(const RigidShape& first, const RigidShape& second, const PairQuery& query);
  bool add_hulls(const RigidShape& first, const RigidShape& second, const PairQuery& query);
  void add_convex(const Convex& first, const Convex& second, const Separation& nearest, const PairQuery& query);
  void against_plane(const RigidShape& body, const RigidPose& plane, const PairQuery& query);
  void within_bowl(const RigidShape& body, const Convex& bowl, double margin);
  void against_bowl(const RigidShape& body, const RigidShape& bowl, const PairQuery& query);
  void against_convex(const RigidShape& body, const Convex& convex, const PairQuery& query);
  void against_mesh(const Convex& convex, const RigidShape& mesh, const PairQuery& query);
  void add_triangle(const Convex& convex, const RigidShape& mesh, Index triangle, const PairQuery& query,
                    double margin);
};

}  // namespace wobble
