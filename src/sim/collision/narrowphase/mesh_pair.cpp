#include "sim/collision/narrowphase/mesh_pair.h"

namespace wobble {
namespace {

using Places = std::array<glm::dvec3, 3>;

// Of the edge between two of a triangle's corners, or of one corner. Seen from inside, a crease is a ridge.
double excess_of(const RigidShape& shape, Index triangle, std::size_t from, std::size_t to, const glm::dvec3& normal) {
  const Triangle& t = shape.mesh->triangles()[triangle];
  if (shape.has_one_side() && glm::dot(shape.facets->outward(t[from], t[to]), normal) < -0.5) return 1;
  return shape.facets->excess(t[from], t[to], normal, *shape.mesh, shape.phase);
}

class MeshPair {
 public:
  MeshPair(const RigidShape& first, const RigidShape& second, const PairQuery& query, bool is_reversed,
           std::vector<Separation>& points)
      : first_(first),
        second_(second),
        query_(query.within(second.convex.pose)),
        seen_(first.convex.pose.within(second.convex.pose)),
        // Two shells that have crossed show no way out, so they are kept apart.
        skin_(first.mesh->has_inside() || second.mesh->has_inside() ? 0 : query.margin / 2),
        // What is further behind a face has come there round it.
        depth_(skin_ > 0 ? skin_ : 4 * query.margin),
        axes_(seen_.axes),
        spans_(glm::abs(axes_[0]), glm::abs(axes_[1]), glm::abs(axes_[2])),
        turn_(static_cast<float>(glm::length(query.turn))),
        slack_(static_cast<float>(query.slack(true))),
        two_sides_(!first.has_one_side() || !second.has_one_side()),
        is_reversed_(is_reversed),
        points_(points) {}

  // Adds those of the first one's corners, and with `ridges` those of the ridges too.
  void test(Index own, Index other, bool ridges) {
    if (!first_.facets->normals_of(own).has_features) return;
    if (own != own_) place_own(own);
    if (is_near(other)) test(other, ridges);
  }

  // Calls visit(own, other) for the triangles that are near and face each other.
  template <class Visit>
  void for_each_pair(const Visit& visit) const {
    descend(0, sight_of(0), 0, visit);
  }

  // Those that are too deep in a solid to have a face near them.
  void add_buried_corners() {
    if (!second_.mesh->has_inside() || second_.mesh != &second_.facets->mesh()) return;
    const double deep = -query_.flush();
    const auto may_be_inside = [&](const Box& box, const PatchNormals& /*normals*/) {
      return second_.facets->least_distance(seen_.to_world(box.centre())) < glm::length(box.size()) / 2 + deep;
    };
    first_.facets->for_each_corner(*first_.mesh, first_.phase, may_be_inside, [&](const glm::vec3& corner) {
      const glm::dvec3 place = seen_.to_world(corner);
      if (second_.facets->least_distance(place) > deep) return;
      const auto [gap, normal] = second_.facets->surface_near(place);
      if (gap < deep) keep({normal, gap, place});
    });
  }

 private:
  // A node of the first, in the second one's frame.
  struct Sight {
    Box path;
    PatchNormals normals;
  };

  PatchNormals turned(PatchNormals normals) const {
    normals.axis = axes_ * normals.axis;
    return normals;
  }

  Sight sight_of(Index node) const {
    const Box& box = first_.mesh->tree().nodes()[node].box;
    const glm::dvec3 centre = seen_.to_world(box.centre());
    const Four half = four(entry(spans_ * box.size() / 2.0F)) + turn_ * glm::length(box.size()) / 2 +
                      static_cast<float>(query_.flush() + query_.flex + skin_);
    const Four start = four(entry(centre));
    const Four end = start + four(entry(query_.move_at(centre)));
    return {{least(start, end) - half, most(start, end) + half}, turned(first_.facets->normals_under(node))};
  }

  // Where two surfaces touch, their normals are opposed.
  bool may_touch(const PatchNormals& own, const PatchNormals& other) const {
    return (own.has_features || other.has_features) && other.has(-own.axis, own.radius + slack_, two_sides_);
  }

  template <class Visit>
  void descend(Index own, const Sight& sight, Index other, const Visit& visit) const {
    const BoxTree::Node& a = first_.mesh->tree().nodes()[own];
    const BoxTree::Node& b = second_.mesh->tree().nodes()[other];
    if (!(sight.path.gap(b.box) < 0) || !may_touch(sight.normals, second_.facets->normals_under(other))) return;
    if (a.is_leaf() && b.is_leaf()) {
      for (const Index first : first_.mesh->triangles_in(a.leaf)) {
        const PatchNormals normals = turned(first_.facets->normals_of(first));
        for (const Index second : second_.mesh->triangles_in(b.leaf)) {
          if (may_touch(normals, second_.facets->normals_of(second))) visit(first, second);
        }
      }
    } else if (b.is_leaf() || (!a.is_leaf() && a.second - own >= b.second - other)) {
      for (const Index child : {own + 1, a.second}) descend(child, sight_of(child), other, visit);
    } else {
      for (const Index child : {other + 1, b.second}) descend(own, sight, child, visit);
    }
  }

  void place_own(Index triangle) {
    own_ = triangle;
    const Corners corners = first_.mesh->corners(triangle, first_.phase);
    own_path_ = {};
    for (std::size_t k = 0; k < 3; ++k) {
      own_moves_[k] = query_.move_at(own_places_[k] = seen_.to_world(corners[k]));
      own_path_.include(four(entry(own_places_[k])));
      own_path_.include(four(entry(own_places_[k] + own_moves_[k])));
    }
  }

  bool is_near(Index other) const {
    Box box;
    for (const glm::vec3& corner : second_.mesh->corners(other, second_.phase)) box.include(four(entry(corner)));
    return box.gap(own_path_) < query_.flush() + query_.flex + skin_;
  }

  void test(Index triangle, bool ridges) {
    other_ = triangle;
    std::ranges::copy(second_.mesh->corners(triangle, second_.phase), other_places_.begin());
    const glm::dvec3 area = glm::cross(other_places_[1] - other_places_[0], other_places_[2] - other_places_[0]);
    const glm::dvec3 front = direction_or(area, glm::dvec3(0));
    for (std::size_t k = 0; k < 3; ++k) {
      if (first_.facets->has_corner(own_, k) && front != glm::dvec3(0)) test_corner(k, front);
      for (std::size_t j = 0; j < 3 && ridges && first_.facets->has_ridge(own_, k); ++j) {
        if (second_.facets->has_ridge(other_, j)) test_ridges(k, j);
      }
    }
  }

  // The part of the substep after which a gap is least or has closed. Empty if it stays wide.
  std::optional<double> time_of(double gap, double opening) const {
    if (gap < -depth_ || !(gap + std::min(opening, 0.0) < query_.flush() + query_.flex)) return std::nullopt;
    return opening < 0 ? std::clamp(gap / -opening, 0.0, 1.0) : 0;
  }

  double own_excess(std::size_t from, std::size_t to, const glm::dvec3& normal) const {
    return excess_of(first_, own_, from, to, -normal * seen_.axes);
  }
  double other_excess(std::size_t from, std::size_t to, const glm::dvec3& normal) const {
    return excess_of(second_, other_, from, to, normal);
  }

  // Whether a point that lies so many m beyond a face or a ridge still counts. What has sunk into a crease is beyond
  // both of its sides. excess() is that of the border.
  template <class Excess>
  bool is_within(double beyond, double gap, const Excess& excess) const {
    return beyond < query_.flush() / 100 || (beyond < query_.flush() - std::min(gap, 0.0) && excess() > 1e-3);
  }

  void test_corner(std::size_t k, const glm::dvec3& front) {
    const glm::dvec3& corner = own_places_[k];
    const auto is_over = [&](const glm::dvec3& point, const glm::dvec3& normal, double gap) {
      for (std::size_t j = 0; j < 3; ++j) {
        const glm::dvec3 edge = other_places_[(j + 1) % 3] - other_places_[j];
        const double beyond = glm::dot(glm::cross(point - other_places_[j], edge), front);
        if (beyond > 0 &&
            !is_within(beyond / glm::length(edge), gap, [&] { return other_excess(j, (j + 1) % 3, normal); }))
          return false;
      }
      return true;
    };
    const double height = glm::dot(corner - other_places_[0], front);
    for (const double side : {1, -1}) {
      if (side < 0 && second_.has_one_side()) break;
      const glm::dvec3 normal = side * front;
      const double gap = side * height - skin_;
      const std::optional<double> time = time_of(gap, glm::dot(own_moves_[k], normal));
      if (time && (is_over(corner, normal, gap) || is_over(corner + *time * own_moves_[k], normal, gap)) &&
          own_excess(k, k, normal) < query_.slack(gap > 0))
        add({normal, gap, corner});
    }
  }

  void test_ridges(std::size_t k, std::size_t j) {
    const std::size_t next = (k + 1) % 3;
    const glm::dvec3 u = own_places_[next] - own_places_[k];
    const glm::dvec3 v = other_places_[(j + 1) % 3] - other_places_[j];
    const glm::dvec3 across = glm::cross(u, v);
    const double squared = glm::dot(across, across);
    if (!(squared > 1e-6 * glm::dot(u, u) * glm::dot(v, v))) return;
    // Where the two lines cross, as parts of each ridge, once the first has moved so far.
    const auto crossing = [&](const glm::dvec3& move) {
      const glm::dvec3 line = other_places_[j] - own_places_[k] - move;
      return glm::dvec2(glm::dot(glm::cross(line, v), across), glm::dot(glm::cross(line, u), across)) / squared;
    };
    const glm::dvec2 start = crossing(glm::dvec3(0));
    const glm::dvec3 move = glm::mix(own_moves_[k], own_moves_[next], std::clamp(start.x, 0.0, 1.0));
    for (const double side : {1, -1}) {
      const glm::dvec3 normal = side / std::sqrt(squared) * across;
      const double gap = glm::dot(own_places_[k] - other_places_[j], normal) - skin_;
      const std::optional<double> time = time_of(gap, glm::dot(move, normal));
      if (!time) continue;
      const auto is_on_both = [&](const glm::dvec2& parts) {
        const glm::dvec2 beyond = (glm::abs(parts - 0.5) - 0.5) * glm::dvec2(glm::length(u), glm::length(v));
        const std::size_t own_end = parts.x < 0.5 ? k : next;
        const std::size_t other_end = parts.y < 0.5 ? j : (j + 1) % 3;
        return is_within(beyond.x, gap, [&] { return own_excess(own_end, own_end, normal); }) &&
               is_within(beyond.y, gap, [&] { return other_excess(other_end, other_end, normal); });
      };
      const glm::dvec2 parts = is_on_both(start) ? start : crossing(*time * move);
      if (is_on_both(parts) &&
          std::max(own_excess(k, next, normal), other_excess(j, (j + 1) % 3, normal)) < query_.slack(gap > 0))
        add({normal, gap, own_places_[k] + parts.x * u});
    }
  }

  void add(const Separation& point) {
    const auto triangle = [](const Places& places) { return Convex::triangle({places[0], places[1], places[2]}, 0); };
    const Convex own = triangle(own_places_);
    const Convex other = triangle(other_places_);
    const std::optional<glm::dvec3> flush = query_.flush_normal(own, other, point);
    keep(flush ? Separation{*flush, glm::dot(point.place - other.support(*flush), *flush), point.place} : point);
  }

  void keep(const Separation& point) {
    const RigidPose& frame = second_.convex.pose;
    const Separation seen{frame.axes * point.normal, point.gap, frame.to_world(point.place)};
    points_.push_back(is_reversed_ ? seen.reversed() : seen);
  }

  const RigidShape &first_, &second_;
  PairQuery query_;
  RigidPose seen_;
  double skin_, depth_;  // m
  glm::mat3 axes_, spans_;
  float turn_, slack_;  // rad
  bool two_sides_, is_reversed_;
  std::vector<Separation>& points_;
  Index own_ = no_index, other_ = 0;  // The triangles at hand.
  Box own_path_;
  Places own_places_{}, own_moves_{}, other_places_{};
};

}  // namespace

void add_mesh_contacts(const RigidShape& first, const RigidShape& second, const PairQuery& query,
                       std::vector<Separation>& points) {
  MeshPair forward(first, second, query, false, points);
  MeshPair backward(second, first, query.reversed(), true, points);
  forward.for_each_pair([&](Index own, Index other) {
    forward.test(own, other, true);
    backward.test(other, own, false);
  });
  forward.add_buried_corners();
  backward.add_buried_corners();
}

}  // namespace wobble
