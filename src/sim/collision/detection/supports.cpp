#include "sim/collision/detection/supports.h"

#include "sim/collision/solver/contact_list.h"

namespace wobble {
namespace {

bool reaches_behind(const RigidBody& body, const RigidPose& pose, const glm::dvec3& normal, double height) {
  bool found = false;
  body.for_each_part(pose, [&](const RigidBody& part, const RigidPose& place) {
    found =
        found || (part.facets ? part.facets->mesh().reaches_beyond(
                                    -normal * place.axes, static_cast<float>(glm::dot(place.centre, normal) - height))
                              : glm::dot(part.convex_at(place).support(-normal), normal) - part.convex.radius < height);
  });
  return found;
}

// With the normal toward the body, and the point on the other side.
struct Footing {
  glm::dvec3 normal, point;

  Footing(const RigidState& rigid, std::size_t side, const ManifoldPoints& corner, std::size_t lane)
      : normal((side == 0 ? 1.0F : -1.0F) * corner.normal.get(lane)),
        point(rigid.pose.centre + glm::dvec3(corner.arms[side].get(lane)) - double{corner.gap[lane]} * normal) {}
};

}  // namespace

void Supports::clear(std::span<const RigidState> rigids) {
  rigids_ = rigids;
  lists_.resize(rigids.size());
  for (std::vector<Support>& list : lists_) list.clear();
}

// Of those with one normal, the nearest is kept.
void Supports::add(Index body, std::size_t side, const ManifoldBatch& batch, std::size_t lane) {
  const ManifoldPoints& deepest = batch.corners[0];
  if (body >= lists_.size() || deepest.normal_stiffness[lane] == 0) return;
  const Footing footing(rigids_[body], side, deepest, lane);
  Support support{footing.normal, glm::dot(footing.point, footing.normal), deepest.gap[lane]};
  for (const ManifoldPoints& corner : std::span(batch.corners).first(corners_in(batch, lane)))
    support.points += glm::dvec4(Footing(rigids_[body], side, corner, lane).point, 1);
  const auto known = std::ranges::find_if(
      lists_[body], [&](const Support& other) { return glm::dot(other.normal, support.normal) > same_direction; });
  if (known == lists_[body].end()) return lists_[body].push_back(support);
  support.points = known->points += support.points;
  if (support.height > known->height) *known = support;
}

void Supports::finish() {
  for (std::size_t k = 0; k < rigids_.size(); ++k) {
    const RigidState& rigid = rigids_[k];
    const double flush = tolerance::slop * rigid.body->inner_radius;
    if (lists_[k].size() > 1) {
      all_ = lists_[k];
      std::erase_if(lists_[k], [&](const Support& own) {
        return std::ranges::any_of(all_, [&](const Support& other) {
          const glm::dvec3 line = own.middle() - other.middle();
          return glm::dot(line, other.normal) < flush && -glm::dot(line, own.normal) > 4 * flush;
        });
      });
    }
    if (rigid.body->is_convex() || rigid.body->polyhedron) continue;
    std::erase_if(lists_[k], [&](const Support& support) {
      return reaches_behind(*rigid.body, rigid.pose, support.normal, support.height - 2 * flush);
    });
  }
}

bool Supports::hide(Index body, std::size_t side, const ManifoldBatch& batch, std::size_t lane, double flush) const {
  if (of(body).empty() || batch.corners[0].normal_stiffness[lane] == 0) return false;
  const Footing first(rigids_[body], side, batch.corners[0], lane);
  return std::ranges::any_of(of(body), [&](const Support& support) {
    if (!(glm::dot(first.point, support.normal) < support.height + flush)) return false;
    bool leans = false;
    for (const ManifoldPoints& corner : std::span(batch.corners).first(corners_in(batch, lane))) {
      const Footing own(rigids_[body], side, corner, lane);
      if (!(glm::dot(own.point, support.normal) < support.height + flush)) return false;
      leans = leans || glm::dot(own.normal, support.normal) < same_direction;
    }
    return leans;
  });
}

}  // namespace wobble
