// The ways in which a program reaches into a running Simulation.
#include <fmt/format.h>

#include <map>

#include "api/simulation_parts.h"
#include "lab/pinning.h"
#include "scene/words.h"

namespace wobble {
namespace {

constexpr float largest_coordinate = 1e6F;  // m or m/s, as in a scene

void require_vectors(const char* call, std::span<const Vec3> vectors, std::size_t count,
                     float largest = largest_coordinate) {
  if (vectors.size() != count)
    throw InputError(call, fmt::format("expected {} vectors, not {}", count, vectors.size()));
  for (std::size_t k = 0; k < count; ++k) {
    if (!glm::all(glm::lessThanEqual(glm::abs(to_glm_vector(vectors[k])), glm::vec3(largest))))
      throw InputError(call, fmt::format("vector {} is not made of numbers from -{:g} to {:g}", k, largest, largest));
  }
}

std::vector<Index> rows_at(const char* call, std::span<const std::size_t> places, std::span<const Index> all) {
  std::vector<Index> rows;
  for (const std::size_t place : places) {
    if (place >= all.size())
      throw InputError(call, fmt::format("there is no particle {}, since there are {}", place, all.size()));
    rows.push_back(all[place]);
  }
  return rows;
}

void require_bodies(const char* call, const Start& run, std::span<const Index> rows, bool soft) {
  for (const Index row : rows) {
    const std::string name = abridged(run.model.sources[run.state.particles.source[row]].name);
    if (row >= run.model.topology->start.count)
      throw InputError(call, fmt::format("the particles of \"{}\" come and go, so a scene cannot name them", name));
    if (soft && run.model.topology->is_rigid(row))
      throw InputError(call, fmt::format("\"{}\" is rigid; hold it with a joint", name));
  }
}

void wake_all(State& state) {
  for (SourceState& source : state.sources) source.still_frames = 0;
}

Frame bare_frame(const Start& run) { return {std::make_shared<const Setup>(Setup{run.scene, run.model}), run.state}; }

// Null unless each of them is a pin already. A torn body would go back to the pins of the whole one.
std::shared_ptr<const Topology> with_moved_pins(const Topology& topology, std::span<const PinChange> changes) {
  if (topology.whole) return nullptr;
  auto moved = std::make_shared<Topology>(topology);
  for (const auto& [particle, place] : changes) {
    std::vector<Pin>& pins = moved->bodies[topology.start.source[particle]].pins;
    const auto pin = std::ranges::find(pins, particle, &Pin::particle);
    if (pin == pins.end() || pin->joint != no_index) return nullptr;
    pin->place = place.value();
  }
  return moved;
}

}  // namespace

void Simulation::set_positions(std::span<const Vec3> positions) {
  parts_->require_sound();
  const std::vector<Index> rows = parts_->rows();
  require_vectors("positions", positions, rows.size());
  State& state = parts_->run.state;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    glm::vec4& position = state.particles.position[rows[k]];
    if (xyz(position) == to_glm_vector(positions[k])) continue;
    position = {to_glm_vector(positions[k]), position.w};
    state.particles.remainder[rows[k]] = glm::vec4(0);
    state.sources[state.particles.source[rows[k]]].warm_start.clear();
  }
  wake_all(state);
}

void Simulation::set_velocities(std::span<const Vec3> velocities) {
  parts_->require_sound();
  const std::vector<Index> rows = parts_->rows();
  require_vectors("velocities", velocities, rows.size());
  State& state = parts_->run.state;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    glm::vec4& velocity = state.particles.velocity[rows[k]];
    if (xyz(velocity) == to_glm_vector(velocities[k])) continue;
    velocity = entry(to_glm_vector(velocities[k]));
    state.sources[state.particles.source[rows[k]]].warm_start.clear();  // A method of two steps keeps the last there.
  }
  wake_all(state);
}

void Simulation::pin(std::span<const std::size_t> particles, std::span<const Vec3> places) {
  parts_->require_sound();
  Start& run = parts_->run;
  const std::vector<Index> rows = rows_at("pin", particles, parts_->rows());
  require_vectors("pin", places, rows.size());
  require_bodies("pin", run, rows, true);
  std::vector<PinChange> changes;
  for (std::size_t k = 0; k < rows.size(); ++k) changes.push_back({rows[k], to_glm_vector(places[k])});
  Scene scene = with_pins(run.scene, bare_frame(run), changes, PinPlaces::exact);
  if (auto moved = with_moved_pins(*run.model.topology, changes)) {
    run.model.topology = std::move(moved);
    run.scene = std::move(scene);
    wake_all(run.state);
  } else {
    parts_->change(scene);
  }
  run.state.pins_due = run.state.time + 1 / run.model.solver.frame_rate;
}

void Simulation::unpin(std::span<const std::size_t> particles) {
  parts_->require_sound();
  const std::vector<Index> rows = rows_at("unpin", particles, parts_->rows());
  require_bodies("unpin", parts_->run, rows, true);
  std::vector<PinChange> changes;
  changes.reserve(rows.size());
  for (const Index row : rows) changes.push_back({row});
  parts_->change(with_pins(parts_->run.scene, bare_frame(parts_->run), changes, PinPlaces::exact));
}

void Simulation::apply_forces(std::span<const std::size_t> particles, std::span<const Vec3> forces) {
  constexpr std::string_view prefix = "applied to ";
  constexpr float largest_force = 1e11F;  // N
  parts_->require_sound();
  const std::vector<Index> rows = rows_at("apply_forces", particles, parts_->rows());
  require_vectors("apply_forces", forces, rows.size(), largest_force);
  require_bodies("apply_forces", parts_->run, rows, false);

  const Frame frame = bare_frame(parts_->run);
  std::map<std::string, std::array<std::vector<Value>, 2>> by_body;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    auto& [numbers, vectors] = by_body[frame.model().sources[frame.state.particles.source[rows[k]]].name];
    numbers.emplace_back(static_cast<double>(scene_index(frame, rows[k])));
    vectors.emplace_back(glm::dvec3(to_glm_vector(forces[k])));
  }
  Scene scene = frame.scene();
  for (std::size_t index = scene.all(Section::force).size(); index-- > 0;) {
    const Table& table = scene.all(Section::force)[index];
    if (table.type() == "load" && table.name().starts_with(prefix)) scene.remove({Section::force, index});
  }
  for (auto& [body, lists] : by_body) {
    Table table(Section::force, "apply_forces");
    table.set("type", "load");
    table.set("name", std::string(prefix) + body);
    table.set("acts_on", Value::list({body}));
    table.set("particles", Value::list(std::move(lists[0])));
    table.set("forces", Value::list(std::move(lists[1])));
    scene.add(std::move(table));
  }
  // A script may call this every frame, and the step should not be chosen afresh each time.
  std::vector<SourceState> sources = parts_->run.state.sources;
  parts_->change(scene);
  parts_->run.state.sources = std::move(sources);
  wake_all(parts_->run.state);
}

void Simulation::grab(std::size_t particle, Vec3 target) {
  parts_->require_sound();
  const Index row = rows_at("grab", {&particle, 1}, parts_->rows())[0];
  require_vectors("grab", {&target, 1}, 1);
  State& state = parts_->run.state;
  Grab hand = state.grab.value_or(Grab{no_index});
  if (hand.particle != row) hand = {.particle = row, .anchor = xyz(state.particles.position[row])};
  hand.target = to_glm_vector(target);
  state.grab = hand;
}

void Simulation::release() {
  parts_->run.state.grab.reset();
  wake_all(parts_->run.state);
}

std::optional<Hold> Simulation::held() const {
  const std::optional<Grab>& hand = parts_->run.state.grab;
  if (!hand) return std::nullopt;
  return Hold{places_of(parts_->rows(), parts_->run.state.particles.count)[hand->particle], to_public(hand->target)};
}

bool Simulation::cut(Vec3 tip, Vec3 a, Vec3 b) {
  parts_->require_sound();
  require_vectors("cut", std::array{tip, a, b}, 3);
  const Blade blade{to_glm_vector(tip), to_glm_vector(a - tip), to_glm_vector(b - tip)};
  if (glm::cross(blade.from, blade.to) == glm::vec3(0)) throw InputError("cut", "the three points are in one line");
  auto& [scene, model, state] = parts_->run;
  const std::size_t before = state.cracks.size();
  wobble::cut(model, state, {blade.origin, glm::normalize(blade.from), glm::normalize(blade.to)});
  wake_all(state);
  return state.cracks.size() > before;
}

}  // namespace wobble
