#include "sim/model/subset.h"

#include "sim/batching/scheduling.h"

namespace wobble {

std::shared_ptr<const Topology> subset_of(const std::shared_ptr<const Topology>& topology,
                                          std::span<const Source> sources) {
  const Topology& all = *topology;
  const std::span bodies = sources.first(std::ranges::lower_bound(sources, all.bodies.size()) - sources.begin());
  if (bodies.size() == all.bodies.size()) return topology;

  Topology subset;
  std::vector<Index> shifts;
  for (const Source body : bodies) {
    const Range range = all.bodies[body].rows();
    const auto number = static_cast<Source>(subset.bodies.size());
    const Index by = shifts.emplace_back(static_cast<Index>(subset.start.count - range.begin));
    subset.bodies.emplace_back(all.bodies[body]).shift(by);
    for (std::size_t i = range.begin; i < range.end; ++i) {
      Particle particle = all.start.at(i);
      particle.source = number;
      subset.start.add(particle);
      subset.rest_position.push_back(all.rest_position[i]);
    }
    const auto adopt = [&](ElementSet& set) {
      set.body = number;
      set.shift(by);
    };
    for (const ElementSet& set : sets_of(all, body)) adopt(subset.sets.emplace_back(set));
    for (const ElementSet& set : std::ranges::equal_range(all.aero_elements, std::size_t{body}, {}, &ElementSet::body))
      adopt(subset.aero_elements.emplace_back(set));
    for (const ChainSet& chains : std::ranges::equal_range(all.chains, std::size_t{body}, {},
                                                           [](const ChainSet& set) { return set.links.body; }))
      adopt(subset.chains.emplace_back(chains).links);
  }
  const auto number_of = [&](std::size_t body) {
    return static_cast<std::size_t>(std::ranges::lower_bound(bodies, body) - bodies.begin());
  };
  for (const ElementSet& set : ties_of(all)) {
    if (!std::ranges::binary_search(bodies, set.body)) continue;
    Element tie = set.element(0, 0);
    for (Index& end : std::span(tie.particles).first(2)) end += shifts[number_of(all.start.source[end])];
    ElementSet& own = subset.sets.emplace_back(make_element_set(set.type, set.slot, number_of(set.body), {tie}));
    own.tie = set.tie;
    own.typical_rate = own.unit_rate = set.unit_rate;
  }
  index_rows(subset);
  subset.start.resize(subset.start.count);
  subset.rest_position.resize(subset.start.position.size(), glm::vec4(0));
  subset.schedule = make_schedule(subset.sets, subset.start.count);
  return std::make_shared<const Topology>(std::move(subset));
}

void copy_subset(const Model& model, std::span<const Source> sources, std::span<const Index> colliders, Model& subset) {
  subset.world = model.world;
  subset.solver = model.solver;
  subset.shared_probes = model.shared_probes;
  subset.liquid_spacing = model.liquid_spacing;
  subset.colliders.resize(colliders.size());
  for (std::size_t k = 0; k < colliders.size(); ++k) subset.colliders[k] = model.colliders[colliders[k]];
  const auto place_of = [&](std::size_t collider) {
    return static_cast<Index>(std::ranges::lower_bound(colliders, collider) - colliders.begin());
  };
  if (!ties_of(*subset.topology).empty()) subset.ties = model.ties;

  const std::size_t bodies = subset.topology->bodies.size();
  subset.sources.resize(sources.size());
  subset.bodies.resize(bodies);
  subset.emitters.resize(sources.size() - bodies);
  for (std::size_t k = 0; k < sources.size(); ++k) {
    subset.sources[k] = model.sources[sources[k]];
    if (k < bodies) {
      subset.bodies[k] = model.bodies[sources[k]];
      for (Attachment& attachment : subset.bodies[k].attachments) attachment.collider = place_of(attachment.collider);
    } else {
      subset.emitters[k - bodies] = model.emitters[sources[k] - model.bodies.size()];
    }
  }

  subset.joints.clear();
  for (const Joint& joint : model.joints) {
    if (!std::ranges::binary_search(sources, joint.bodies[0])) continue;
    for (Index& body : subset.joints.emplace_back(joint).bodies) {
      if (body != no_index) body = static_cast<Index>(std::ranges::lower_bound(sources, body) - sources.begin());
    }
    if (joint.collider != no_index) subset.joints.back().collider = place_of(joint.collider);
  }

  std::size_t forces = 0;
  for (const Force& force : model.forces) {
    if (std::ranges::none_of(sources, [&](Source source) { return force.acts_on(source); })) continue;
    subset.forces.resize(std::max(subset.forces.size(), ++forces));
    Force& own = subset.forces[forces - 1];
    own.law = force.law;
    own.number = force.number;
    own.targets.clear();
    for (std::size_t k = 0; !force.targets.empty() && k < sources.size(); ++k)
      own.targets.push_back(force.targets[sources[k]]);
  }
  subset.forces.resize(forces);
}

}  // namespace wobble
