// Along a chain XPBD's equations are tridiagonal, since neighbours share one particle: Thomas's algorithm solves them.
#include <utility>

#include "sim/kernels/projection.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/kernels/chain_projection.cpp"
#include <hwy/foreach_target.h>

#include "sim/kernels/compliance-inl.h"

HWY_BEFORE_NAMESPACE();
namespace wobble::HWY_NAMESPACE {

// A particle, and the link that leads to it.
struct Node {
  Vec normal;
  Real length;
  Real ratio;  // The link's coupling to the next, over its pivot.
  Real value;
  Real inverse_mass;
  Vec move;
};

// One chain a lane. The particles are read once and written once, and all between works on `nodes`, in loops that
// are short enough for the processor to overlap their turns.
struct ChainSolver {
  const ElementRun& run;
  std::size_t lane;
  const glm::vec4* position;
  glm::vec4* displacement;
  CompliantPass pass;
  Node* nodes;
  std::size_t links = run.batches.size();

  HWY_INLINE void solve() const {
    read();
    evaluate();
    eliminate();
    // Directions are not solved for. A tension that would move a particle by more than a quarter of a link would make
    // the chain zigzag, so the whole solution is scaled to stay below that.
    const Real overload = substitute();
    pull(1.0F / overload);
    if (any(overload > 1.0F)) relax(overload > 1.0F);
    if (pass.multipliers != nullptr) keep_multipliers();
    write();
  }

  // Leaves the warm start in `value`.
  HWY_INLINE void keep_multipliers() const {
    for (std::size_t k = 1; k <= links; ++k) {
      const auto link = link_to(k);
      Real multiplier = multiplier_of(link, pass) + nodes[k].value;
      if (pass.carried != nullptr)
        multiplier = carried_part(pass, multiplier, nodes[k - 1].inverse_mass + nodes[k].inverse_mass,
                                  nodes[k].length * nodes[k].length);
      nodes[k].value = multiplier;
      keep_force(link, {nodes[k].normal}, multiplier, pass);
    }
  }

  HWY_INLINE void write() const {
    if (pass.carried == nullptr) {
      for (std::size_t k = links; k > 0; --k) link_to(k).add(displacement, 1, nodes[k].move);
      return link_to(1).add(displacement, 0, nodes[0].move);
    }
    Vec after = zero_vector();
    for (std::size_t k = links; k > 0; --k) {
      const Vec impulse = nodes[k].value * nodes[k].normal;
      link_to(k).add(displacement, pass.carried, 1, nodes[k].move, nodes[k].inverse_mass * (impulse - after));
      after = impulse;
    }
    link_to(1).add(displacement, pass.carried, 0, nodes[0].move, -nodes[0].inverse_mass * after);
  }

  HWY_INLINE Slice<Spring> link_to(std::size_t node) const {
    return slice_of<Spring>(run, run.batches.begin + node - 1, lane);
  }

  // The next link is a whole row of the cloth away in memory, which is too far for the processor to guess.
  HWY_INLINE void fetch_ahead(std::size_t node) const {
    const Batch& batch = run.set.batches[std::min(run.batches.begin + node + 4, run.batches.end - 1)];
    for (std::size_t k = 0; batch.contiguous && k < lane_count; k += 4) {
      __builtin_prefetch(position + batch.first[1] + lane + k);
      __builtin_prefetch(displacement + batch.first[1] + lane + k);
    }
  }

  // Leaves each link's edge in `normal`, and how that has moved in `move`.
  HWY_INLINE void read() const {
    std::array<Packed, 2> near = link_to(1).read(position, displacement, 0);
    nodes[0].inverse_mass = fourth_of(near[0]);
    for (std::size_t k = 1; k <= links; ++k) {
      fetch_ahead(k);
      const auto [place, shift] = link_to(k).read(position, displacement, 1);
      nodes[k].inverse_mass = fourth_of(place);
      nodes[k].normal = vector_of((place - near[0]) + (shift - near[1]));
      if (pass.damping != 0) nodes[k].move = vector_of(shift - near[1]);
      near[0] = place;
      near[1] = shift;
    }
  }

  // Leaves the right-hand side in `value`.
  HWY_INLINE void evaluate() const {
    for (std::size_t k = 1; k <= links; ++k) {
      const auto link = link_to(k);
      Node& node = nodes[k];
      const auto c = link.evaluate({node.normal});
      const auto moves = [&]() WOBBLE_KERNEL { return std::array{node.move}; };
      node.normal = select(link.live(), c.gradient[0], zero_vector());
      node.length = c.value + link.rest().length;
      node.value = select(link.live(), -compliant_force(link, c, pass, moves) - multiplier_of(link, pass), 0.0F);
    }
  }

  HWY_INLINE void eliminate() const {
    const float gain = pass.stiffness + pass.damping;
    nodes[0].normal = zero_vector();
    Real value = nodes[0].value = 0.0F;
    Real pivot = 0.0F;  // its inverse
    for (std::size_t k = 1; k <= links; ++k) {
      Node& near = nodes[k - 1];
      const Real coupling = -gain * near.inverse_mass * dot(nodes[k].normal, near.normal);
      near.ratio = coupling * pivot;
      // A straight, stiff chain between two pins is singular in floats, so the diagonal gets a hair more.
      const Real diagonal = 1.000004F * gain * (near.inverse_mass + nodes[k].inverse_mass) + 1.0F;
      pivot = 1.0F / (diagonal - coupling * near.ratio);
      value = nodes[k].value = (nodes[k].value - coupling * value) * pivot;
    }
    nodes[links].ratio = 0.0F;
  }

  // Returns the farthest that the solution moves a particle, in quarters of a link, and at least 1.
  HWY_INLINE Real substitute() const {
    Real value = 0.0F;
    Real overload = 1.0F;
    for (std::size_t k = links; k > 0; --k) {
      value = nodes[k].value = nodes[k].value - nodes[k].ratio * value;
      const Real inverse_effective_mass = nodes[k - 1].inverse_mass + nodes[k].inverse_mass;
      overload = max(overload, 2.0F * abs(value) * inverse_effective_mass /
                                   max(max(nodes[k].length, link_to(k).rest().length), tiny));
    }
    return overload;
  }

  HWY_INLINE void pull(Real fraction) const {
    Vec before = zero_vector();
    for (std::size_t k = 1; k <= links; ++k) {
      nodes[k].value = fraction * nodes[k].value;
      Vec impulse = nodes[k].value * nodes[k].normal;
      if (pass.realigns)
        impulse = impulse + multiplier_of(link_to(k), pass) * nodes[k].normal - kept_force(link_to(k), pass)[0];
      nodes[k - 1].move = nodes[k - 1].inverse_mass * (std::exchange(before, impulse) - impulse);
    }
    nodes[links].move = nodes[links].inverse_mass * before;
  }

  // What the scaling has left is taken link by link, which is stable under any load.
  HWY_INLINE void relax(Mask overloaded) const {
    for (std::size_t first = 1; first <= 2; ++first) {
      for (std::size_t k = first; k <= links; k += 2) {
        const auto link = link_to(k);
        Node& near = nodes[k - 1];
        Node& far = nodes[k];
        const auto c = link.evaluate({far.length * far.normal + (far.move - near.move)});
        const auto moves = [&]() WOBBLE_KERNEL {
          return std::array{link.edges(displacement)[0] + (far.move - near.move)};
        };
        const Real residual = compliant_force(link, c, pass, moves) + multiplier_of(link, pass) + far.value;
        const Real response = (pass.stiffness + pass.damping) * (near.inverse_mass + far.inverse_mass) + 1.0F;
        const Real change = select(link.live() & overloaded, -residual / response, 0.0F);
        far.value = far.value + change;
        near.move = near.move - change * near.inverse_mass * c.gradient[0];
        far.move = far.move + change * far.inverse_mass * c.gradient[0];
      }
    }
  }
};

void chains(const ElementRun& run, const glm::vec4* position, CompliantPass pass, Aligned<float>& scratch,
            glm::vec4* displacement) {
  scratch.resize(std::max(scratch.size(), (run.batches.size() + 1) * sizeof(Node) / sizeof(float)));
  for (std::size_t lane = 0; lane < batch_width; lane += lane_count)
    ChainSolver{run, lane, position, displacement, pass, reinterpret_cast<Node*>(scratch.data())}.solve();
}

}  // namespace wobble::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wobble {

HWY_EXPORT(chains);

void project_chains(const ElementRun& bundle, const Field& position, CompliantPass pass, Aligned<float>& scratch,
                    Field& displacement) {
  HWY_DYNAMIC_DISPATCH(chains)(bundle, position.data(), pass, scratch, displacement.data());
}

}  // namespace wobble
#endif
