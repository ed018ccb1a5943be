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
  Real start;  // The link's λ before the solve.
};

// The same, where some link is taut.
struct TautNode {
  Real tension;  // -λ, as it is expected. It is 0 unless the link is taut.
  Real slack;    // The λ that has already moved the particles.
  Vec shift;     // What the tensions move the particle by.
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
  TautNode* taut_nodes;
  bool taut = false;
  std::size_t links = run.batches.size();

  // Directions are not solved for. A change in tension that would move a particle by more than a quarter of a link
  // would make the chain zigzag. Then it is solved again with that tension expected, and in the end the change is
  // scaled down. To expect no tension then would let the chain stretch, and gain energy when it is caught again.
  HWY_INLINE void solve() {
    constexpr int most_retries = 20;
    const bool expects = pass.first;
    Real overload;
    for (int retry = 0;; ++retry) {
      read();
      if (retry == 0) taut = expects && recall_tensions();
      if (taut) pull_taut_links();
      evaluate();
      eliminate();
      overload = substitute();
      if (!expects || retry == most_retries || !any(overload > 1.0F)) break;
      revise_tensions(overload > 1.0F);
    }
    pull(1.0F / overload);
    if (any(overload > 1.0F)) relax(overload > 1.0F);
    for (std::size_t k = 1; pass.applied != nullptr && k <= links; ++k)
      store(nodes[k].start + nodes[k].value, pass.applied + link_to(k).number);
    if (pass.multipliers != nullptr) keep_multipliers();
    write();
  }

  HWY_INLINE Slice<Spring> link_to(std::size_t node) const {
    return slice_of<Spring>(run, run.batches.begin + node - 1, lane);
  }

  HWY_INLINE Real inverse_effective_mass(std::size_t k) const {
    return nodes[k - 1].inverse_mass + nodes[k].inverse_mass;
  }

  HWY_INLINE Mask is_taut_at(std::size_t k, Real multiplier) const {
    return is_taut(multiplier, inverse_effective_mass(k), link_to(k).rest().length);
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
      nodes[k].start = multiplier_of(link_to(k), pass);
      if (pass.damping != 0) nodes[k].move = vector_of(shift - near[1]);
      near[0] = place;
      near[1] = shift;
    }
  }

  // Returns whether any link was taut in the last substep.
  HWY_INLINE bool recall_tensions() const {
    std::size_t first = 1;
    while (first <= links && !any(is_taut_at(first, nodes[first].start))) ++first;
    if (first > links) return false;
    for (std::size_t k = 1; k <= links; ++k) {
      const Mask was_taut = is_taut_at(k, nodes[k].start);
      taut_nodes[k].tension = select(was_taut, -nodes[k].start, 0.0F);
      taut_nodes[k].slack = select(was_taut, 0.0F, nodes[k].start);
    }
    return true;
  }

  HWY_INLINE void revise_tensions(Mask overloaded) {
    for (std::size_t k = 1; k <= links; ++k) {
      TautNode& node = taut_nodes[k];
      if (!taut) node = {.tension = 0.0F, .slack = nodes[k].start};
      node.tension = select(overloaded, max(node.slack - nodes[k].start - nodes[k].value, 0.0F), node.tension);
    }
    taut = true;
  }

  // A tension that is taken along the present directions overshoots sideways once a wave crosses a link in a substep.
  // So the expected one is applied implicitly, as that of a spring with no rest length, which is a tridiagonal system
  // too. The solve proper then has only the change in tension to find.
  HWY_INLINE void pull_taut_links() const {
    for (std::size_t k = 1; k <= links; ++k)
      nodes[k].value = taut_nodes[k].tension * safe_inverse(max(length(nodes[k].normal), link_to(k).rest().length));
    // Until the way back, `shift` holds the links' impulses.
    nodes[0].ratio = 0.0F;
    taut_nodes[0].shift = zero_vector();
    for (std::size_t k = 1; k <= links; ++k) {
      Node& node = nodes[k];
      const Real before = node.value * nodes[k - 1].inverse_mass;
      const Real after = node.value * node.inverse_mass;
      const Real pivot = 1.0F / ((1.0F + before + after) - before * nodes[k - 1].ratio);
      node.ratio = after * pivot;
      taut_nodes[k].shift = pivot * (node.value * node.normal + before * taut_nodes[k - 1].shift);
    }
    Vec impulse = taut_nodes[links].shift;
    Vec shift = -nodes[links].inverse_mass * impulse;
    for (std::size_t k = links; k > 0; --k) {
      const Vec before = taut_nodes[k - 1].shift + nodes[k - 1].ratio * impulse;
      const Vec near_shift = nodes[k - 1].inverse_mass * (impulse - before);
      taut_nodes[k].shift = shift;
      nodes[k].normal = nodes[k].normal + (shift - near_shift);
      if (pass.damping != 0) nodes[k].move = nodes[k].move + (shift - near_shift);
      shift = near_shift;
      impulse = before;
    }
    taut_nodes[0].shift = shift;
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
      if (taut) node.start = taut_nodes[k].slack - node.value * node.length;
      node.value = select(link.live(), -compliant_force(link, c, pass, moves) - node.start, 0.0F);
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
      pivot = 1.0F / (1.000004F * gain * inverse_effective_mass(k) + 1.0F - coupling * near.ratio);
      value = nodes[k].value = (nodes[k].value - coupling * value) * pivot;
    }
    nodes[links].ratio = 0.0F;
  }

  // Returns the farthest that the solution moves a particle, in quarters of a link, and at least 1. An expected tension
  // has smoothed the chain, which then bears a change in proportion, except at a kink.
  HWY_INLINE Real substitute() const {
    Real value = 0.0F;
    Real overload = 1.0F;
    for (std::size_t k = links; k > 0; --k) {
      value = nodes[k].value = nodes[k].value - nodes[k].ratio * value;
      Real change = abs(value);
      if (taut) {
        const Vec turn = nodes[std::min(k + 1, links)].normal - nodes[k].normal;
        change = max(change - 0.5F * taut_nodes[k].tension, change * min(length(turn), 1.0F));
      }
      overload = max(overload, 2.0F * change * inverse_effective_mass(k) /
                                   max(max(nodes[k].length, link_to(k).rest().length), tiny));
    }
    return overload;
  }

  HWY_INLINE void pull(Real fraction) const {
    Vec before = zero_vector();
    for (std::size_t k = 1; k <= links; ++k) {
      nodes[k].value = fraction * nodes[k].value;
      Vec impulse = nodes[k].value * nodes[k].normal;
      if (pass.realigns) {
        const Real given = taut ? taut_nodes[k].slack : nodes[k].start;
        const Vec mended = impulse + given * nodes[k].normal - kept_force(link_to(k), pass)[0];
        impulse = select(is_taut_at(k, given), impulse, mended);
      }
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
        const Real residual = compliant_force(link, c, pass, moves) + far.start + far.value;
        const Real response = (pass.stiffness + pass.damping) * inverse_effective_mass(k) + 1.0F;
        const Real change = select(link.live() & overloaded, -residual / response, 0.0F);
        far.value = far.value + change;
        near.move = near.move - change * near.inverse_mass * c.gradient[0];
        far.move = far.move + change * far.inverse_mass * c.gradient[0];
      }
    }
  }

  // Leaves in `value` the part that moves the particles at the next substep's start.
  HWY_INLINE void keep_multipliers() const {
    for (std::size_t k = 1; k <= links; ++k) {
      const Real whole = nodes[k].start + nodes[k].value;
      Real kept = whole;
      nodes[k].value = whole;
      if (pass.carried != nullptr) {
        const Mask stays_whole = is_taut_at(k, whole);
        const Real part = carried_part(pass, whole, inverse_effective_mass(k), nodes[k].length * nodes[k].length);
        nodes[k].value = select(stays_whole, 0.0F, part);
        kept = select(stays_whole, whole, part);
      }
      keep_force(link_to(k), {nodes[k].normal}, nodes[k].value, pass);
      store(kept, pass.multipliers + link_to(k).number);
    }
  }

  HWY_INLINE void write() const {
    const auto move_of = [&](std::size_t k)
                             WOBBLE_KERNEL { return taut ? nodes[k].move + taut_nodes[k].shift : nodes[k].move; };
    if (pass.carried == nullptr) {
      for (std::size_t k = links; k > 0; --k) link_to(k).add(displacement, 1, move_of(k));
      return link_to(1).add(displacement, 0, move_of(0));
    }
    Vec after = zero_vector();
    for (std::size_t k = links; k > 0; --k) {
      const Vec impulse = nodes[k].value * nodes[k].normal;
      link_to(k).add(displacement, pass.carried, 1, move_of(k), nodes[k].inverse_mass * (impulse - after));
      after = impulse;
    }
    link_to(1).add(displacement, pass.carried, 0, move_of(0), -nodes[0].inverse_mass * after);
  }
};

void chains(const ElementRun& run, const glm::vec4* position, CompliantPass pass, Aligned<float>& scratch,
            glm::vec4* displacement) {
  const std::size_t count = run.batches.size() + 1;
  scratch.resize(std::max(scratch.size(), count * (sizeof(Node) + sizeof(TautNode)) / sizeof(float)));
  auto* nodes = reinterpret_cast<Node*>(scratch.data());
  auto* taut_nodes = reinterpret_cast<TautNode*>(nodes + count);
  for (std::size_t lane = 0; lane < batch_width; lane += lane_count)
    ChainSolver{run, lane, position, displacement, pass, nodes, taut_nodes}.solve();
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
