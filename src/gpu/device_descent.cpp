#include "gpu/device_descent.h"

#include <fmt/format.h>

#include <bit>
#include <numeric>

#include "gpu/glsl/element_glsl.h"

namespace wobble::gpu {
namespace {

// As in descent.comp.
struct alignas(16) DeviceSet {
  glm::vec4 drive;
  std::uint32_t kind;
  float stiffness, damping;
};

}  // namespace

// The colours are the processor's, so the passes go the same way.
void DescentPasses::load_vertices() {
  loaded_.reset();
  const Topology& topology = *island_.model().topology;
  std::vector<Index> order(topology.sets.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index set) { return topology.sets[set].type.kind; });
  std::vector<std::vector<glm::uvec2>> incident(topology.start.count);
  kinds_ = 0;
  for (const Index number : order) {
    const ElementSet& set = topology.sets[number];
    if (set.slot == MaterialSlot::strain_edge) continue;
    kinds_ |= bit_of(set.type.kind);
    for (std::size_t lane = 0; lane < set.batches.size() * batch_width; ++lane) {
      const std::size_t batch = lane / batch_width;
      if ((set.batches[batch].live >> lane % batch_width & 1U) == 0) continue;
      const std::size_t address =
          topology_.start_of(set) + batch * batch_width * (set.type.corners + set.type.constants) + lane % batch_width;
      const Element element = set.element(batch, lane % batch_width);
      for (std::size_t corner = 0; corner < set.type.corners; ++corner)
        incident[element.particles[corner]].emplace_back(address, max_corners * number + corner);
    }
  }

  const VertexBatches batches = make_vertex_batches(topology.sets, topology.start.position);
  std::vector<glm::uvec2> vertices;
  std::vector<glm::uvec2> incidences;
  colours_.clear();
  for (const Range colour : batches.colours) {
    const std::size_t begin = vertices.size();
    for (const VertexBatches::Batch& batch : std::span(batches.batches).subspan(colour.begin, colour.size())) {
      for (const Index i : std::span(batch.particles).first(std::bit_width(batch.live))) {
        vertices.emplace_back(i, incidences.size());
        incidences.insert(incidences.end(), incident[i].begin(), incident[i].end());
      }
    }
    colours_.push_back({begin, vertices.size()});
  }
  vertices.emplace_back(0, incidences.size());
  island_.upload(vertices_, bytes_of(vertices));
  island_.upload(incidences_, bytes_of(incidences));
  loaded_ = island_.model().topology;
}

void DescentPasses::load_sets(const DeviceDescent& descent) {
  const float h = island_.substep().h;
  std::vector<DeviceSet> sets(most_sets);
  for (std::size_t set = 0; set < descent.materials.size(); ++set) {
    sets[set] = {vector_of(descent.drives[set]), static_cast<std::uint32_t>(loaded_->sets[set].type.kind),
                 descent.materials[set].stiffness * h * h, descent.materials[set].damping * h};
  }
  island_.compute.replace(sets_, bytes_of(sets));
}

void DescentPasses::copy(const Buffer& from, Buffer& to) {
  island_.sum(island_.sized(to), std::array{std::pair(1.0F, &from)});
}

void DescentPasses::reduce(const char* kernel, std::size_t parts, Range range, Buffer& totals) {
  constexpr std::size_t terms_a_group = 16 * group_size;
  const std::size_t groups = std::min((range.size() + terms_a_group - 1) / terms_a_group, group_size);
  island_.compute.reserve(partial_, groups * parts * sizeof(glm::vec4));
  island_.compute.reserve(totals, parts * sizeof(glm::vec4));
  const auto named = [&](const char* name) {
    return Kernel{"reduce.comp", fmt::format("{} PARTS={} WHOLE_GROUPS", name, parts)};
  };
  island_.dispatch_groups(named(kernel), groups, range,
                          {{"terms", terms_}, {"inertial", inertial_}, {"totals", groups > 1 ? partial_ : totals}});
  if (groups > 1) island_.dispatch_groups(named("PLAIN"), 1, {0, groups}, {{"terms", partial_}, {"totals", totals}});
}

// The spectral radius is that of the first pass.
void DescentPasses::iterate(DescentSums& sums) {
  const int iterations = island_.model().solver.iterations;
  const int accelerated = iterations - tuning::plain_descent_passes;
  const Range rows{0, loaded_->start.count};
  const Kernel kernel{"descent.comp", "DESCEND WITH_BLOCKS", kinds_};
  for (int iteration = 1; iteration <= iterations; ++iteration) {
    if (iteration < accelerated) copy(island_.displacement, earlier_[iteration % 2]);
    for (const Range colour : colours_) {
      island_.dispatch(kernel, colour,
                       {{"offset", island_.displacement},
                        {"inertial", inertial_},
                        {"terms", terms_},
                        {"vertices", vertices_},
                        {"incidences", incidences_},
                        {"sets", sets_},
                        {"set_start", 0}});
    }
    if (iteration == 1 && accelerated > 1) reduce("PLAIN", 1, rows, totals_);
    if (iteration == 1 || iteration > accelerated) continue;
    island_.dispatch({"descent.comp", "EXTRAPOLATE"}, island_.active(),
                     {{"totals", totals_}, {"older", earlier_[(iteration + 1) % 2]}, {"iteration", iteration}});
  }
  if (!island_.substep().ends_frame()) return;
  reduce("PLAIN", 1, rows, last_totals_);
  island_.fetch(last_totals_, sizeof(glm::vec4), [&sums](std::span<const std::byte> bytes) {
    const auto total = entry_of<glm::vec4>(bytes, 0);
    sums = {total.x, total.y, total.z};
  });
}

void DescentPasses::keep_momentum(Range rows) {
  reduce("MOMENTUM", 4, rows, totals_);
  island_.dispatch({"descent.comp", "KEEP_MOMENTUM"}, rows, {{"totals", totals_}});
}

void DescentPasses::descend(const DeviceDescent& descent) {
  if (loaded_ != island_.model().topology) load_vertices();
  const bool first = island_.substep_number() == 0;
  if (first || (kinds_ & bit_of(ElementKind::muscle)) != 0) load_sets(descent);
  if (first) {
    island_.zeroed(terms_);
    free_bodies_.clear();
    std::ranges::copy_if(descent.free_bodies, std::back_inserter(free_bodies_), [&](Range rows) {
      return std::ranges::count(std::span(island_.substep().particles.position).subspan(rows.begin, rows.size()), 0.0F,
                                [](const glm::vec4& place) { return place.w; }) == 0;
    });
  }
  copy(island_.displacement, inertial_);
  island_.dispatch(
      {"descent.comp", "START"}, {0, colours_.back().end},
      {{"vertices", vertices_}, {"inertial", inertial_}, {"last_velocity", island_.copy_of(descent.last_velocity)}});
  iterate(descent.sums);
  for (const Range rows : free_bodies_) keep_momentum(rows);
}

}  // namespace wobble::gpu
