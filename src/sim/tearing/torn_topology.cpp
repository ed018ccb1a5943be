#include "sim/tearing/torn_topology.h"

#include <algorithm>

#include "sim/model/body_graph.h"
#include "sim/model/plastic_offsets.h"
#include "sim/tearing/solid_cracks.h"
#include "sim/tearing/split_body.h"

namespace wobble {
namespace {

// The batches keep their order and their fast loads. Elements that change become dead lanes. Returns what they become.
std::vector<Element> remove_torn(ElementSet& set, const SplitBody& split, Index first) {
  const std::size_t corners = set.type.corners;
  std::vector<Element> changed;
  for (std::size_t batch = 0; batch < set.batches.size(); ++batch) {
    for (std::size_t lane = 0; lane < batch_width; ++lane) {
      if ((set.batches[batch].live >> lane & 1) == 0 ||
          !split.disturbs(set.particles[batch * corners * batch_width + lane] - first))
        continue;
      Element element = set.element(batch, lane);
      SplitBody::Cell own;
      for (std::size_t k = 0; k < corners; ++k) own.push_back(element.particles[k] - first);
      const std::vector<SplitBody::Cell> images = split.images(set.type.kind, own);
      if (images == std::vector<SplitBody::Cell>{own}) continue;
      set.batches[batch].live ^= static_cast<std::uint16_t>(1U << lane);
      --set.count;
      for (const SplitBody::Cell& image : images) {
        for (std::size_t k = 0; k < corners; ++k) element.particles[k] = first + image[k];
        changed.push_back(element);
      }
    }
  }
  return changed;
}

// The joints of a twisting rod that are still whole. Its directors now come after `added` more particles.
ElementSet without_parted_joints(const ElementSet& set, const SplitBody& split, Index first, std::size_t added) {
  std::vector<Element> kept;
  for (Element element : set.elements()) {
    auto& rows = element.particles;
    const std::vector<SplitBody::Cell> images =
        split.images(ElementKind::rod, {rows[0] - first, rows[1] - first, rows[2] - first});
    if (images.empty()) continue;
    for (std::size_t k = 0; k < set.type.corners; ++k)
      rows[k] = k < 3 ? first + images[0][k] : rows[k] + static_cast<Index>(added);
    kept.push_back(element);
  }
  ElementSet whole = make_element_set(set.type, set.slot, set.body, std::move(kept));
  whole.unit_rate = set.unit_rate;
  whole.typical_rate = set.typical_rate;
  return whole;
}

void split_shape(BodyShape& shape, const SplitBody& split) {
  const auto first = static_cast<Index>(shape.particles.begin);
  auto cell = split.cells().begin();
  for (SolidCell& own : shape.cells) std::ranges::transform(*cell++, own.begin(), [&](Index k) { return first + k; });
  for (Triangle& triangle : std::span(shape.triangles).first(shape.is_solid() ? 0 : shape.triangles.size()))
    std::ranges::transform(*cell++, triangle.begin(), [&](Index k) { return first + k; });
  for (auto& segment : shape.segments)
    std::ranges::transform(*cell++, segment.begin(), [&](Index k) { return first + k; });
  shape.origins = split.origins();
  for (auto copy = static_cast<Index>(shape.particles.size()); copy < shape.origins.size(); ++copy) {
    const Index origin = shape.origins[copy];
    if (!shape.texture.empty()) shape.texture.push_back(shape.texture[origin]);
    if (!shape.headings.empty()) shape.headings.push_back(shape.headings[origin]);
    const auto pin = std::ranges::find(shape.pins, first + origin, &Pin::particle);
    if (pin != shape.pins.end()) shape.pins.emplace_back(Pin(*pin)).particle = first + copy;
  }
  shape.particles.end = shape.particles.begin + shape.origins.size();
  shape.closed = shape.is_solid();
  // A model cannot show the inside of a solid, so the cage is shown in its place.
  if (shape.is_solid()) shape.render_mesh.reset();
}

void add_body(Topology& torn, const Topology& whole, std::size_t body, std::span<const Crack> cracks) {
  const BodyShape& original = whole.bodies[body];
  const auto first = static_cast<Index>(torn.start.count);
  const Index by = first - static_cast<Index>(original.particles.begin);
  BodyShape& shape = torn.bodies.emplace_back(original);
  shape.shift(by);
  std::set<std::array<Index, 2>> ends;
  for (const Crack& crack : cracks) {
    if (crack.body != body) continue;
    ends.insert(crack.ends);
    shape.punctured = std::min(shape.punctured.value_or(crack.time), crack.time);
  }
  std::optional<SplitBody> split;
  if (!ends.empty()) split_shape(shape, split.emplace(original, ends));

  for (Index k = 0; k < shape.particles.size(); ++k) {
    const std::size_t from = original.particles.begin + (split ? shape.origins[k] : k);
    Particle particle = whole.start.at(from);
    if (split) particle.mass *= split->mass_fraction(k);
    torn.start.add(particle);
    torn.rest_position.resize(torn.start.count, whole.rest_position[from]);
  }
  if (split && shape.is_solid()) {
    cover_cracks(shape, original, whole.rest_position, std::vector(ends.begin(), ends.end()));
    std::vector<bool> parted;
    for (const int copies : copies_in(shape)) parted.push_back(copies > 1);
    open_lips(shape, torn.start.radius[first], parted, torn.rest_position);
  }
  for (std::size_t row = original.particles.end; row < original.rows().end; ++row) {
    torn.start.add(whole.start.at(row));
    torn.rest_position.resize(torn.start.count, whole.rest_position[row]);
  }
  for (const ElementSet& whole_set : sets_of(whole, body)) {
    ElementSet set = whole_set;
    set.shift(by);
    if (split && set.type.directors > 0) {
      torn.sets.push_back(
          without_parted_joints(set, *split, first, shape.particles.size() - original.particles.size()));
      continue;
    }
    ElementSet extra =
        make_element_set(set.type, set.slot, body, split ? remove_torn(set, *split, first) : std::vector<Element>());
    extra.unit_rate = shape.is_solid() ? set.unit_rate : 0;
    torn.sets.push_back(std::move(set));
    if (extra.count > 0) torn.sets.push_back(std::move(extra));
  }
  for (const ChainSet& chains : whole.chains) {
    if (chains.links.body != body) continue;
    ElementSet& links = torn.chains.emplace_back(chains).links;
    links.shift(by);
    if (split) remove_torn(links, *split, first);
  }
  if (split && shape.plastic_size > 0) assign_plastic_offsets(torn, whole, body);
  if (split && !shape.tethers.empty()) shape.tethers = find_tethers(torn, body, false);
}

}  // namespace

std::shared_ptr<const Topology> with_cracks(const std::shared_ptr<const Topology>& topology,
                                            std::span<const Crack> cracks) {
  const std::shared_ptr<const Topology>& whole = topology->whole ? topology->whole : topology;
  if (cracks.empty()) return whole;
  Topology torn{.whole = whole};
  for (std::size_t body = 0; body < whole->bodies.size(); ++body) add_body(torn, *whole, body, cracks);
  for (const ElementSet& set : whole->sets) {
    if (set.slot != MaterialSlot::tie) continue;
    Element tie = set.element(0, 0);
    for (Index& end : std::span(tie.particles).first(2)) {
      const Source body = whole->start.source[end];
      end += static_cast<Index>(torn.bodies[body].particles.begin - whole->bodies[body].particles.begin);
    }
    torn.sets.push_back(make_element_set(set.type, set.slot, set.body, {tie}));
    torn.sets.back().tie = set.tie;
    torn.sets.back().typical_rate = torn.sets.back().unit_rate = set.unit_rate;
  }
  arrange_topology(torn);
  return std::make_shared<const Topology>(std::move(torn));
}

}  // namespace wobble
