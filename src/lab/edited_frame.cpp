// Carries the motion of a frame over to an edited scene.
#include "lab/frame.h"
#include "scene/build_model.h"
#include "scene/build_probes.h"
#include "sim/emitters/emission.h"
#include "sim/emitters/filling.h"
#include "sim/probes/readings.h"
#include "sim/tearing/torn_topology.h"

namespace wobble {
namespace {

// The table of the old scene whose particles go on as this one's.
std::optional<std::size_t> predecessor(const Scene& before, const Scene& after, TableId id) {
  const Table& table = after[id];
  std::optional<TableId> old = before.find(id.section, table.name());
  const bool renamed = !old && before.all(id.section).size() == after.all(id.section).size() &&
                       !after.find(id.section, before[id].name());
  if (renamed) old = id;
  if (!old || before[*old].difference(table) == Effect::restart) return std::nullopt;
  return old->index;
}

const Topology& whole_of(const Model& model) {
  return model.topology->whole ? *model.topology->whole : *model.topology;
}

std::optional<std::size_t> earlier_body(const Frame& old, const Setup& setup, std::size_t body) {
  const std::optional<std::size_t> earlier = predecessor(old.scene(), setup.scene, {Section::body, body});
  return earlier && whole_of(old.model()).bodies[*earlier].rows().size() ==
                        whole_of(setup.model).bodies[body].rows().size()
             ? earlier
             : std::nullopt;
}

// Of a list of cracks, or of anything else that names a body.
template <class Mark>
std::vector<Mark> carried(const std::vector<Mark>& marks, const Frame& old, const Setup& setup) {
  std::vector<std::optional<Source>> successor(old.model().bodies.size());
  for (std::size_t body = 0; !marks.empty() && body < setup.model.bodies.size(); ++body) {
    if (const auto earlier = earlier_body(old, setup, body)) successor[*earlier] = static_cast<Source>(body);
  }
  std::vector<Mark> kept;
  for (const Mark& mark : marks) {
    if (const std::optional<Source> body = successor[mark.body]) kept.emplace_back(mark).body = *body;
  }
  return kept;
}

void carry_bodies(const Frame& old, const Setup& setup, State& state) {
  for (std::size_t body = 0; body < setup.model.bodies.size(); ++body) {
    const std::optional<std::size_t> earlier = earlier_body(old, setup, body);
    if (!earlier) continue;
    const Range from = old.model().topology->bodies[*earlier].rows();
    const Range to = setup.model.topology->bodies[body].rows();
    for (std::size_t k = 0; k < to.size(); ++k)
      state.particles.take_motion(to.begin + k, old.state.particles, from.begin + k);
    if (const std::span plastic_rest = old.state.plastic_rest_of(*earlier);
        !plastic_rest.empty() && plastic_rest.size() == setup.model.topology->bodies[body].plastic_size) {
      state.plastic_rest.resize(setup.model.bodies.size());
      state.plastic_rest[body].assign(plastic_rest.begin(), plastic_rest.end());
    }
    if (old.state.grab && from.contains(old.state.grab->particle)) {
      state.grab = old.state.grab;
      state.grab->particle += static_cast<Index>(to.begin - from.begin);
    }
  }
}

void carry_broken_joints(const Frame& old, const Scene& scene, State& state) {
  for (Index joint = 0; !old.state.broken_joints.empty() && joint < scene.all(Section::joint).size(); ++joint) {
    const std::optional<std::size_t> earlier = predecessor(old.scene(), scene, {Section::joint, joint});
    if (earlier && old.state.is_broken(static_cast<Index>(*earlier))) state.break_joint(joint);
  }
}

// Those of emitters and of liquids. What has no predecessor starts afresh.
void carry_born_particles(const Frame& old, const Setup& setup, State& state) {
  const Model& model = setup.model;
  const std::size_t bodies = model.bodies.size();
  std::vector<std::optional<Source>> successor(old.model().sources.size());
  std::vector<std::size_t> fresh;
  for (std::size_t source = 0; source < model.sources.size(); ++source) {
    const bool emitter = source >= bodies;
    if (!emitter && !model.is_liquid(source)) continue;
    const auto earlier =
        predecessor(old.scene(), setup.scene,
                    emitter ? TableId{Section::emitter, source - bodies} : TableId{Section::body, source});
    if (!earlier || (model.is_liquid(source) && model.liquid_spacing != old.model().liquid_spacing)) {
      fresh.push_back(source);
      continue;
    }
    const std::size_t old_source = *earlier + (emitter ? old.model().bodies.size() : 0);
    successor[old_source] = static_cast<Source>(source);
    state.sources[source].sound_speed = old.state.sources[old_source].sound_speed;
    if (emitter) state.emitters[source - bodies] = old.state.emitters[*earlier];
  }
  const Particles& particles = old.state.particles;
  for (std::size_t i = old.state.first_emitted(); i < particles.count; ++i) {
    const std::optional<Source> source = successor[particles.source[i]];
    if (!source) continue;
    const auto index = static_cast<Index>(state.particles.count);
    Particle particle = particles.at(i);
    particle.source = *source;
    if (model.is_liquid(*source)) particle.mass = model.liquid_mass(*source);
    state.particles.add(particle);
    state.particles.take_motion(index, particles, i);
    state.births.push_back(old.state.births[i - old.state.first_emitted()]);
    if (old.state.grab && old.state.grab->particle == i)
      state.grab = Grab{index, old.state.grab->target, old.state.grab->anchor};
  }
  ExpressionCache expressions;
  for (const std::size_t source : fresh) {
    source < bodies ? fill_block(model, source, state) : Emission(model, state, expressions).start(source - bodies);
  }
}

// Probes that are as they were keep what they have read. Returns the numbers of the others.
std::vector<Index> carry_probes(const Frame& old, const Scene& scene, State& state) {
  const bool same_sources = state.sources.size() == old.state.sources.size();
  std::vector<Index> fresh;
  std::vector<Index> successor(old.model().probes().size(), no_index);
  state.probes.assign(old.state.probes.empty() && old.state.frame == 0 ? 0 : scene.all(Section::probe).size(), {});
  for (Index probe = 0; probe < scene.all(Section::probe).size(); ++probe) {
    const Table& table = scene.all(Section::probe)[probe];
    const std::optional<TableId> earlier = old.scene().find(Section::probe, table.name());
    if (!earlier || old.scene()[*earlier] != table || old.state.probes.empty()) {
      fresh.push_back(probe);
      continue;
    }
    successor[earlier->index] = probe;
    state.probes[probe] = old.state.probes[earlier->index];
    state.probes[probe].measured = state.probes[probe].measured && same_sources;
  }
  for (std::size_t source = 0; same_sources && source < state.sources.size(); ++source) {
    std::vector<Load>& loads = state.sources[source].loads = old.state.sources[source].loads;
    for (Load& load : loads) load.probe = successor[load.probe];
    std::erase_if(loads, [](const Load& load) { return load.probe == no_index; });
  }
  return fresh;
}

// Nothing wakes, and no bit of the motion changes. What sleeps would tell a new probe no force, so a copy is woken.
Frame with_probes_of(const Frame& frame, const Scene& scene, Simulator& simulator) {
  Model model = frame.model();
  model.shared_probes = build_probes(scene, model);
  Frame edited = frame;
  edited.setup = std::make_shared<const Setup>(Setup{scene, model});
  std::vector<Index> fresh = carry_probes(frame, scene, edited.state);
  std::erase_if(fresh, [&](Index probe) { return !reads_mean(model.probes()[probe]); });
  if (fresh.empty() || frame.state.frame == 0) return edited;
  State trial = edited.state;
  for (SourceState& source : trial.sources) source.still_frames = 0;
  if (simulator.advance(model, trial).divergence) return edited;
  for (const Index probe : fresh) edited.state.probes[probe] = trial.probes[probe];
  for (std::size_t source = 0; source < trial.sources.size(); ++source)
    std::ranges::copy_if(trial.sources[source].loads, std::back_inserter(edited.state.sources[source].loads),
                         [&](const Load& load) { return std::ranges::count(fresh, load.probe) > 0; });
  return edited;
}

}  // namespace

bool same_but_for_probes(const Scene& a, const Scene& b) {
  for (std::size_t index = 0; index < section_names.size(); ++index) {
    const auto section = static_cast<Section>(index);
    if (section != Section::probe && !std::ranges::equal(a.all(section), b.all(section))) return false;
  }
  return a.meshes == b.meshes && a.textures == b.textures;
}

Frame edited_frame(const Frame& frame, const Scene& scene, Simulator& simulator, const Frame* bodies) {
  if (bodies == nullptr && same_but_for_probes(frame.scene(), scene) && frame.scene() != scene)
    return with_probes_of(frame, scene, simulator);
  const Frame& source = bodies != nullptr ? *bodies : frame;
  Setup setup{scene, rebuild_model(scene, source.scene(), source.model())};
  const std::vector<Crack> cracks = carried(source.state.cracks, source, setup);
  if (setup.model.topology != source.model().topology || cracks != source.state.cracks)
    setup.model.topology = with_cracks(setup.model.topology, cracks);
  Frame edited{.setup = std::make_shared<const Setup>(std::move(setup)), .step_ms = frame.step_ms};
  const Model& model = edited.model();
  edited.state = bodies_at_start(model, frame.state.time);
  edited.state.cracks = cracks;
  edited.state.cut_places = carried(source.state.cut_places, source, *edited.setup);
  edited.state.air_jet = frame.state.air_jet;
  edited.state.pins_due = frame.state.pins_due;
  carry_bodies(source, *edited.setup, edited.state);
  carry_broken_joints(source, scene, edited.state);
  if (bodies != nullptr) edited.state.grab.reset();
  carry_born_particles(frame, *edited.setup, edited.state);
  carry_probes(frame, scene, edited.state);
  if (model.topology == frame.model().topology && edited.state.particles.source == frame.state.particles.source) {
    // What the integrator carries over still fits. The step is chosen afresh, and everything wakes.
    for (std::size_t body = 0; bodies == nullptr && body < model.bodies.size(); ++body) {
      edited.state.sources[body].integrator = frame.state.sources[body].integrator;
      edited.state.sources[body].warm_start = frame.state.sources[body].warm_start;
    }
    edited.trails = frame.trails;
    edited.state.contacts = frame.state.contacts;
  }
  take_stock(edited, simulator);
  return edited;
}

Start edited_start(const Start& start, const Scene& scene) {
  Simulator simulator(1);
  const Frame edited = edited_frame(frame_from(start, simulator), scene, simulator);
  return {edited.scene(), edited.model(), edited.state};
}

}  // namespace wobble
