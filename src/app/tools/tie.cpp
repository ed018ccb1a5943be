// Joins two particles with a spring: drag from one to the other, or click each.
#include <algorithm>

#include "app/tools/tool.h"
#include "lab/pinning.h"
#include "scene/edits.h"

namespace wobble {
namespace {

// Three digits are enough for a value that is a guess.
double short_form(double value) {
  const double unit = std::pow(10, 2 - std::floor(std::log10(value)));
  return unit >= 1 ? std::round(value * unit) / unit : std::round(value);
}

void add_tie(Scene& scene, const Frame& frame, std::array<ParticleId, 2> ids) {
  std::vector<Value> names;
  std::vector<Value> indices;
  std::vector<glm::vec3> places;
  double lighter = 1e9;
  for (const ParticleId id : ids) {
    const std::optional<Index> particle =
        id.source < frame.model().bodies.size() ? find_particle(frame.model(), frame.state, id) : std::nullopt;
    if (!particle) return;
    names.emplace_back(frame.model().sources[id.source].name);
    indices.emplace_back(static_cast<double>(scene_index(frame, *particle)));
    places.push_back(xyz(frame.state.particles.position[*particle]));
    lighter = std::min<double>(lighter, frame.model().topology->bodies[id.source].mass);
  }
  // The lighter body hangs from it with a sag of 5 cm.
  Table tie(Section::tie);
  tie.set("name", "tie");
  tie.set("bodies", Value::list(names));
  tie.set("particles", Value::list(indices));
  tie.set("length", short_form(std::max(glm::distance(places[0], places[1]), 1e-3F)));
  tie.set("stiffness", short_form(200 * lighter));
  tie.set("damping", short_form(lighter));
  add_table(scene, std::move(tie));
}

class TieTool final : public Tool {
  void hover(const Gesture& g) override {
    Tool::hover(g);
    const std::optional<Index> first = first_ ? find_particle(g.frame.model(), g.frame.state, *first_) : std::nullopt;
    if (!first) return;
    ring_particle(g.canvas, g.view, g.frame, *first, theme::accent);
    g.canvas.AddLine(to_imgui(g.view.to_screen(g.position(*first)).value_or(g.pointer)), to_imgui(g.pointer),
                     theme::accent, px(2));
  }

  bool press(const Gesture& g) override {
    if (!usable(g)) {
      first_.reset();
      return false;
    }
    if (!first_) first_ = g.id(*g.under.particle);
    return true;
  }

  void drag(const Gesture& g) override { hover(g); }

  void release(const Gesture& g) override {
    if (!first_ || !usable(g) || g.id(*g.under.particle) == *first_) return;
    g.workspace.send(command::Edit{[ids = std::array{*first_, g.id(*g.under.particle)}](
                                       Scene& scene, const Frame& frame) { add_tie(scene, frame, ids); }});
    first_.reset();
  }

  static bool usable(const Gesture& g) { return g.under.particle && *g.under.particle < g.frame.state.first_emitted(); }

  std::optional<ParticleId> first_;
};

}  // namespace

std::unique_ptr<Tool> make_tie_tool() { return std::make_unique<TieTool>(); }

}  // namespace wobble
