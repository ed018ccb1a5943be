#include "sim/stepping/island_graph.h"

#include <cmath>
#include <numeric>

#include "sim/emitters/emission.h"
#include "sim/integrators/integrator.h"
#include "sim/model/tolerance.h"

namespace wobble {
namespace {

// Calls visit(source, box) for each run of particles with one source. The box holds them now and after `time`.
template <class Visit>
void for_each_box(const Topology& topology, const Particles& particles, float time, const Visit& visit) {
  for (std::size_t i = 0; i < particles.count;) {
    const Source source = particles.source[i];
    Box box;
    float radius = 0;
    const Range rotations = source < topology.bodies.size() ? topology.bodies[source].rotations() : Range();
    for (; i < particles.count && particles.source[i] == source; ++i) {
      if (rotations.contains(i)) continue;
      if (const RigidBody* rigid = rotations.size() > 0 ? topology.bodies[source].rigid.get() : nullptr) {
        const float swing = time * glm::length(particles.velocity[i + 1]) * static_cast<float>(rigid->lever());
        const Four extent =
            least(four(entry(rigid->convex_at(pose_of(particles, i)).extent())) + swing, Four{} + particles.radius[i]) +
            static_cast<float>(tolerance::rigid_margin * rigid->inner_radius);
        for (const Four centre :
             {four(particles.position[i]), four(particles.position[i]) + time * four(particles.velocity[i])})
          box.include({centre - extent, centre + extent});
        continue;
      }
      box.include(four(particles.position[i]));
      box.include(four(particles.position[i]) + time * four(particles.velocity[i]));
      radius = std::max(radius, particles.radius[i]);
    }
    visit(source, box.grown(tuning::search_factor * radius));
  }
}

}  // namespace

void IslandGraph::predict(const Model& model, const State& state) {
  const auto frame = static_cast<float>(1 / model.solver.frame_rate);
  collides_.clear();
  for (const SourceTraits& source : model.sources) collides_.push_back(source.collides && !source.tracer);
  if (std::ranges::count(collides_, true) < 2) collides_.assign(collides_.size(), false);
  boxes_.assign(model.sources.size(), {});
  // A device is set up for one list of colliders.
  colliders_.rebuild(model.colliders, model.solver.open_device == nullptr);
  joined_colliders_.clear();
  for (const Joint& joint : model.joints) {
    if (joint.collider != no_index) joined_colliders_.emplace_back(joint.bodies[0], joint.collider);
  }
  std::ranges::sort(joined_colliders_);
  if (std::ranges::count(collides_, true) == 0 && !culls_colliders()) return;

  for_each_box(*model.topology, state.particles, frame,
               [&](Source source, const Box& box) { boxes_[source].include(box); });
  for (std::size_t index = 0; index < model.emitters.size(); ++index) {
    const Emitter& emitter = model.emitters[index];
    if (!may_emit(emitter, state.emitters[index])) continue;
    double range = glm::length(emitter.source_size) / 2 + emitter.source_radius + emitter.radius +
                   frame * (std::abs(emitter.speed) + emitter.spread + glm::length(emitter.velocity));
    if (emitter.nozzle) {
      const Launch& outermost = emitter.nozzle->stream.back();
      range += glm::length(outermost.offset) + frame * glm::length(outermost.velocity);
    }
    for (const double time : {state.time, state.time + frame}) {
      const Four place = four(entry(placement_at(emitter.motion, time, expressions_)(emitter.place.shift)));
      boxes_[model.bodies.size() + index].include(Box{place, place}.grown(static_cast<float>(range)));
    }
  }
  for (std::size_t source = 0; source < boxes_.size(); ++source) {
    const bool connected = source < model.bodies.size() && model.topology->bodies[source].is_connected();
    const float vibration = connected ? tuning::tolerated_error * model.topology->bodies[source].size : 0;
    if (model.is_liquid(source)) boxes_[source] = boxes_[source].grown(model.liquid_spacing / 2);
    boxes_[source] = boxes_[source].grown(vibration + glm::length(model.world.gravity) * frame * frame);
  }
}

bool IslandGraph::include(const Topology& topology, const Particles& particles, std::span<const Source> sources) {
  if (!culls_colliders() && std::ranges::none_of(sources, [&](Source source) { return collides_[source]; }))
    return false;
  bool grown = false;
  for_each_box(topology, particles, 0, [&](Source own, const Box& box) {
    if (boxes_[sources[own]].contains(box) || !std::isfinite(glm::length(box.size()))) return;
    boxes_[sources[own]].include(box);
    grown = true;
  });
  return grown;
}

void IslandGraph::list_colliders(const Model& model, std::size_t island, float margin, std::vector<Index>& near) const {
  Box box;
  for (const Source source : sources_of(island)) box.include(boxes_[source]);
  // A liquid feels a wall from a few spacings off.
  colliders_.list_near(box.empty() ? box : box.grown(margin * glm::length(box.size()) + 3 * model.liquid_spacing),
                       near);
  if (!culls_colliders()) return;
  for (const Source source : sources_of(island)) {
    for (const auto& joined : std::ranges::equal_range(joined_colliders_, source, {}, &std::pair<Source, Index>::first))
      near.push_back(joined.second);
    if (source >= model.bodies.size()) continue;
    for (const Attachment& attachment : model.bodies[source].attachments)
      near.push_back(static_cast<Index>(attachment.collider));
  }
  std::ranges::sort(near);
  near.erase(std::ranges::unique(near).begin(), near.end());
}

bool IslandGraph::connect(const Model& model) {
  const auto count = static_cast<Source>(model.sources.size());
  joined_.reset(count);
  for (Source source = 1; model.solver.integrator->needs_all_particles && source < count; ++source)
    joined_.join(0, source);
  const std::vector<Source>& source_of = model.topology->start.source;
  for (const ElementSet& tie : ties_of(*model.topology))
    joined_.join(source_of[tie.particles[0]], source_of[tie.particles[batch_width]]);
  for (const Joint& joint : model.joints) {
    if (joint.bodies[1] != no_index) joined_.join(joint.bodies[0], joint.bodies[1]);
  }

  for (const Force& force : model.forces) {
    if (!std::holds_alternative<Gravitation>(force.law)) continue;
    const auto first = static_cast<Source>(std::ranges::find(force.targets, true) - force.targets.begin());
    for (Source source = first; source < count; ++source) {
      if (force.targets[source]) joined_.join(first, source);
    }
  }
  boxed_.clear();
  for (Source source = 0; source < count; ++source) {
    if (collides_[source] && !boxes_[source].empty()) boxed_.push_back(source);
  }
  tree_.rebuild(
      std::span(boxed_), 1, [&](Source source) { return boxes_[source]; },
      [&](Source source, int axis) { return boxes_[source].low[axis]; });
  if (!boxed_.empty()) tree_.for_each_pair(tree_, [&](Index a, Index b) { joined_.join(boxed_[a], boxed_[b]); });

  // A root is its island's lowest source, so it is numbered before the others.
  islands_.swap(last_islands_);
  islands_.resize(count);
  Source found = 0;
  for (Source source = 0; source < count; ++source)
    islands_[source] = joined_.find(source) == source ? found++ : islands_[joined_.find(source)];
  starts_.assign(found + 2, 0);
  for (const Source island : islands_) ++starts_[island + 2];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  members_.resize(count);
  for (Source source = 0; source < count; ++source) members_[starts_[islands_[source] + 1]++] = source;
  starts_.pop_back();
  return islands_ != last_islands_;
}

}  // namespace wobble
