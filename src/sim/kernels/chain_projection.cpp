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

// One chain a lane. The particles are read once and written once, and all between works on `nodes`.
struct ChainSolver {
  const ElementRun& run;
  std::size_t lane;
  const glm::vec4* position;
  glm::vec4* displacement;
  CompliantPass pass;
  Node* nodes;
  std::size_t links = run.batches.size();

  HWY_INLINE void solve() const {
    eliminate();
    // Directions are not solved for. A tension that would move a particle by more than a quarter of a link would make
    // the chain zigzag, so the whole solution is scaled to stay below that.
    const Real overload = substitute();
    pull(1.0F / overload);
    if (any(overload > 1.0F)) relax(overload > 1.0F);
    for (std::size_t k = links; k > 0; --k) link_to(k).add(displacement, 1, nodes[k].move);
    link_to(1).add(displacement, 0, nodes[0].move);
    if (pass.multipliers != nullptr) keep_multipliers();
  }

  HWY_INLINE void keep_multipliers() const {
    Vec before = zero_vector();
    for (std::size_t k = 1; k <= links; ++k) {
      const auto link = link_to(k);
      Real multiplier = multiplier_of(link, pass) + nodes[k].value;
      if (pass.carried != nullptr) {
        multiplier = carried_part(pass, multiplier, nodes[k - 1].inverse_mass + nodes[k].inverse_mass,
                                  nodes[k].length * nodes[k].length);
        const Vec impulse = multiplier * nodes[k].normal;
        link.add(pass.carried, 0, nodes[k - 1].inverse_mass * (std::exchange(before, impulse) - impulse));
      }
      keep_force(link, {nodes[k].normal}, multiplier, pass);
    }
    if (pass.carried != nullptr) link_to(links).add(pass.carried, 1, nodes[links].inverse_mass * before);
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

  HWY_INLINE void eliminate() const {
    const float gain = pass.stiffness + pass.damping;
    Packed place = link_to(1).read(position, 0);
    Packed shift = link_to(1).read(displacement, 0);

    Vec normal = zero_vector();
    Real value = nodes[0].value = 0.0F;
    Real inverse_mass = nodes[0].inverse_mass = fourth_of(place);
    Real pivot = 0.0F;  // its inverse
    for (std::size_t k = 1; k <= links; ++k) {
      fetch_ahead(k);
      const auto link = link_to(k);
      const Packed near_place = std::exchange(place, link.read(position, 1));
      const Packed near_shift = std::exchange(shift, link.read(displacement, 1));
      const Vec near_normal = normal;
      const Real near_inverse_mass = std::exchange(inverse_mass, fourth_of(place));
      const auto c = link.evaluate({vector_of((place - near_place) + (shift - near_shift))});
      const auto moves = [&]() WOBBLE_KERNEL { return std::array{vector_of(shift - near_shift)}; };
      normal = select(link.live(), c.gradient[0], zero_vector());
      const Real coupling = -gain * near_inverse_mass * dot(normal, near_normal);
      const Real ratio = nodes[k - 1].ratio = coupling * pivot;
      // A straight, stiff chain between two pins is singular in floats, so the diagonal gets a hair more.
      pivot = 1.0F / (1.000004F * gain * (near_inverse_mass + inverse_mass) + 1.0F - coupling * ratio);
      value = select(link.live(), -compliant_force(link, c, pass, moves) - multiplier_of(link, pass) - coupling * value,
                     0.0F) *
              pivot;

      nodes[k].normal = normal;
      nodes[k].length = c.value + link.rest().length;
      nodes[k].value = value;
      nodes[k].inverse_mass = inverse_mass;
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
