// The contacts of rigid bodies with particles, ropes, cloth and jelly.
#pragma once

#include "sim/collision/detection/joint_contacts.h"
#include "sim/collision/narrowphase/normal_cones.h"
#include "sim/collision/narrowphase/soft_feature.h"
#include "sim/collision/solver/contact_cache.h"

namespace wobble {

class RigidSoftContacts {
 public:
  void begin_frame() { room_ = -1; }
  void find(const Substep& s, const JointContacts& joints, const ContactCache& cache, ContactSet& set);
  void finish_solve(const Substep& s);
  // As ContactSummary's.
  float depth() const { return depth_; }

 private:
  // A particle, an edge or a triangle. With fewer than three corners the last is repeated.
  using Feature = std::array<Index, 3>;

  struct Candidate {
    Index rigid;
    Feature corners;
    float radius;  // m, of a ball round the first corner that holds the others
  };
  // A particle as one rigid body saw it last.
  struct Sight {
    Index rigid = no_index;
    std::uint32_t substep = 0;
    SurfacePoint surface{};
  };

  struct BallTouch {
    const Candidate* candidate;
    FeatureTouch touch;
    Index tag;
  };

  void list_features(const Topology& topology);
  void list_candidates(const Substep& s, const JointContacts& joints, float ahead);
  void add_candidates(const Particles& particles, const Feature& corners);
  // The farthest that any particle goes in this substep, plus any point of a rigid body.
  float longest_motion(const Substep& s) const;
  // Those of one particle, without the ones at a seam.
  void add_balls(const Substep& s, ContactSet& set);
  void search(const Substep& s, const Candidate& candidate, ContactSet& set);
  void add(const Substep& s, const Candidate& candidate, const FeatureTouch& touch, Index tag, ContactSet& set);

  std::shared_ptr<const Topology> topology_;
  std::vector<std::vector<Feature>> features_;  // By body: its edges and triangles.
  std::vector<Range> soft_ranges_;
  NormalCones cones_;

  std::span<const RigidState> rigids_;
  std::vector<Box> boxes_;
  std::vector<Index> order_;
  BoxTree tree_;
  std::vector<std::array<Index, 2>> attached_;  // A rigid body and a particle, sorted.
  std::vector<Candidate> candidates_;
  std::size_t listed_ = 0;  // particles
  float depth_ = 0;
  float room_ = -1;  // m, that anything may travel before the candidates are listed again

  std::vector<Sight> sights_;
  std::uint32_t substep_ = 0;
  std::vector<FeatureTouch> touches_;
  std::vector<BallTouch> balls_;
  const ContactCache* cache_ = nullptr;
};

}  // namespace wobble
