#include "sim/stepping/unit_rates.h"

#include <algorithm>

#include "sim/kernels/pointwise.h"

namespace wobble {

void measure_unit_rates(Topology& topology) {
  const std::size_t size = topology.start.position.size();
  const Field no_offset(size, glm::vec4(0));
  const Material unit{.stiffness = 1};
  BlockField blocks;
  blocks.clear(size);
  for (ElementSet& set : topology.sets) {
    const Range body =
        set.slot == MaterialSlot::tie ? Range{0, topology.start.count} : topology.bodies[set.body].particles;
    const Range range{body.begin / batch_width * batch_width, body.end};
    const auto corners = static_cast<float>(set.type.corners);
    add_hessian_blocks(
        {set, {0, set.batches.size()}, unit, {.rest_scale = set.slot == MaterialSlot::barrier ? 0.0F : 1.0F}},
        {topology.rest_position.data(), no_offset.data()}, {corners, corners}, blocks);
    set.unit_rate = largest_block_rate(range, topology.start, blocks);
    std::fill_n(&blocks.diagonal[body.begin], body.size(), glm::vec4(0));
    std::fill_n(&blocks.off[body.begin], body.size(), glm::vec4(0));
  }
  for (ChainSet& chains : topology.chains)
    chains.links.unit_rate =
        std::ranges::find_if(sets_of(topology, chains.links.body), &ElementSet::in_chains)->unit_rate;
}

}  // namespace wobble
