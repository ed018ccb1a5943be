#include "gpu/device_balls.h"

namespace wobble::gpu {
namespace {

// Passes cannot stop when they have converged, since that would need a read-back. Like masses take so many, and
// others more, by the root of their ratio.
constexpr double usual_passes = 24;
constexpr int correction_passes = 6;
// An impact travels through so many balls in one substep. What still closes after that does not bounce.
constexpr int impact_rounds = 16;

constexpr std::size_t pair_size = 5 * sizeof(glm::vec4);

// As in ball_search.comp.
struct PairMemory {
  glm::vec3 impulse;
  Index other;
  glm::vec4 torque;
};

int passes_for(const Model& model, const Particles& particles) {
  float least = std::numeric_limits<float>::infinity();
  float most = 0;
  for (std::size_t i = 0; i < particles.count; ++i) {
    if (particles.position[i].w == 0) continue;
    least = std::min(least, particles.mass[i]);
    most = std::max(most, particles.mass[i]);
  }
  const double effort = std::max(most / least, 1.0F) / tolerance_factor(model.solver.quality);
  return static_cast<int>(std::min<double>(usual_passes * std::sqrt(effort), tuning::most_contact_passes));
}

}  // namespace

void DeviceBalls::load(const State& state, std::string defines) {
  const Model& model = island_.model();
  defines_ = std::move(defines);
  passes_ = passes_for(model, state.particles);
  load_memories(state);
  island_.compute.reserve(pairs_, grid.capacity() * pair_size);
  island_.sized(bounds_);
  for (Buffer& field : fields_) island_.sized(field, 2);
  island_.upload(rest_position_,
                 bytes_of(model.topology->rest_position)
                     .first(model.topology->sets.empty() ? 0 : model.topology->start.count * sizeof(glm::vec4)));
}

void DeviceBalls::load_memories(const State& state) {
  const float h = island_.substep().h;
  host_spans_.assign(island_.rows(), glm::uvec4(0));
  const auto for_each_side = [&](const auto& visit) {
    for (const ContactForce& contact : state.contacts) {
      if (contact.kind != ContactKind::spheres) continue;
      visit(contact.points[0], contact.points[1], contact.force, contact.torque);
      visit(contact.points[1], contact.points[0], -contact.force, -contact.torque);
    }
  };
  for_each_side([&](Index own, Index, const glm::vec3&, const glm::vec3&) { ++host_spans_[own].y; });
  Index total = 0;
  for (glm::uvec4& span : host_spans_) span.x = std::exchange(total, total + std::exchange(span.y, 0));
  std::vector<PairMemory> memories(total);
  for_each_side([&](Index own, Index other, const glm::vec3& force, const glm::vec3& torque) {
    const float inverse_mass = state.particles.position[own].w + state.particles.position[other].w;
    memories[host_spans_[own].x + host_spans_[own].y++] = {h * h * inverse_mass * force, other, h * h * entry(torque)};
  });
  grid.grow_to(total);
  island_.compute.reserve(memories_, grid.capacity() * sizeof(PairMemory));
  island_.compute.write(memories_, 0, bytes_of(memories));
  island_.upload(spans_, bytes_of(host_spans_));
}

void DeviceBalls::find_pairs() {
  for (const Argument& argument : Arguments{{"spans", spans_}, {"pairs", pairs_}, {"memories", memories_}})
    island_.share(argument);
  grid.reset();
  island_.dispatch({"ball_search.comp", "BOUNDS"}, island_.active(), {{"bounds", bounds_}});
  grid.build(bounds_, 0);
  island_.dispatch({"ball_search.comp", "LIST"}, island_.active(), {{"rest_position", rest_position_}});
  island_.dispatch({"ball_search.comp", "MEASURE"}, island_.active());
}

void DeviceBalls::bounce() {
  for (int round = 0; round < impact_rounds; ++round) {
    for (const char* name : {"CHOOSE", "BOUNCE"}) {
      island_.dispatch(kernel(name), island_.active(),
                       {{"field", field()},
                        {"first_round", round == 0},
                        {"round_number", island_.substep_number() * impact_rounds + round + 1}});
    }
  }
}

void DeviceBalls::solve_stage(int stage, int passes) {
  const Range all = island_.active();
  island_.dispatch(kernel("START"), all, {{"stage", stage}, {"field", fields_[0]}});
  for (int pass = 0; pass < passes; ++pass) {
    const bool is_last = pass + 1 == passes;
    island_.dispatch(kernel("PASS"), all,
                     {{"stage", stage},
                      {"field", fields_[pass % 2]},
                      {"next_field", fields_[1 - pass % 2]},
                      {"is_last", is_last},
                      {"momentum", is_last ? 0 : pass / (pass + 3.0)}});
  }
  island_.dispatch(kernel("END"), all, {{"stage", stage}, {"field", fields_[passes % 2]}});
}

void DeviceBalls::solve() {
  const Model& model = island_.model();
  if (std::ranges::any_of(model.sources, [](const SourceTraits& source) { return source.restitution > 0; })) bounce();
  solve_stage(0, passes_);
  island_.dispatch({"ball_search.comp", "REMEMBER"}, island_.active());
  if (model.solver.integrator->position_weight != 1) solve_stage(1, passes_);
  solve_stage(2, correction_passes);
}

void DeviceBalls::fetch(State& state) {
  host_spans_.resize(island_.active().size());
  island_.fetch(spans_, host_spans_.size() * sizeof(glm::uvec4), [this](std::span<const std::byte> bytes) {
    std::ranges::copy(bytes, std::as_writable_bytes(std::span(host_spans_)).begin());
  });
  island_.fetch(
      memories_, grid.capacity() * sizeof(PairMemory),
      [this, &state, h = island_.substep().h](std::span<const std::byte> bytes) {
        for (Index i = 0; i < host_spans_.size(); ++i) {
          for (Index k = 0; k < host_spans_[i].y; ++k) {
            const auto [impulse, j, torque] = entry_of<PairMemory>(bytes, host_spans_[i].x + k);
            if (j < i || impulse == glm::vec3(0)) continue;
            const float inverse_mass = state.particles.position[i].w + state.particles.position[j].w;
            state.contacts.push_back(
                {ContactKind::spheres, {i, j, j, j}, impulse / (h * h * inverse_mass), 0, xyz(torque) / (h * h)});
          }
        }
      });
}

}  // namespace wobble::gpu
