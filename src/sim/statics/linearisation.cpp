#include "sim/statics/linearisation.h"

#include "sim/core/trace.h"
#include "sim/kernels/element_response.h"
#include "sim/statics/frozen.h"
#include "sim/stepping/substepper.h"

namespace wobble {
namespace {

// The solvers' Hessian leaves out what would make it indefinite, but a column under load does ring lower. So this one
// is the central difference of the forces.
void add_element(const ElementRun& run, std::size_t element, const Particles& particles, bool unloaded,
                 Linearisation& system) {
  const ElementType& type = run.set.type;
  CornerVectors places = at_corners(run.set, element, [&](Index row) { return exact_position(particles, row); });
  const std::size_t points = type.corners - type.directors;
  double size = 0;
  for (std::size_t k = points; k-- > 0;) size = std::max(size, glm::length(places[k] -= places[0]));
  // What the rounding of a rest length leaves is no tension.
  const double value = response_of(run, element, places).value;
  const double slack = unloaded && type.corners == 2 && std::abs(value) < 1e-6 * size ? value : 0;

  std::array<std::array<glm::dmat3, max_corners>, max_corners> blocks{};  // [column][row]
  for (std::size_t column = 1; column < type.corners; ++column) {
    const double step = 1e-5 * (column < points ? std::max(size, 1e-6) : 1);
    for (int axis = 0; axis < 3; ++axis) {
      for (const double sign : {1.0, -1.0}) {
        CornerVectors moved = places;
        moved[column][axis] += sign * step;
        const ElementResponse response = response_of(run, element, moved);
        for (std::size_t row = 0; row < type.corners; ++row)
          blocks[column][row][axis] +=
              sign * run.material.stiffness * (response.value - slack) / (2 * step) * response.gradient[row];
      }
    }
    for (std::size_t row = 0; column < points && row < type.corners; ++row) blocks[0][row] -= blocks[column][row];
  }
  for (std::size_t column = 0; column < type.corners; ++column) {
    for (std::size_t row = 0; row <= column; ++row)
      system.add(corner_of(run.set, element, row), corner_of(run.set, element, column),
                 blocks[column][row] + (row < column ? glm::transpose(blocks[row][column]) : glm::dmat3(0)));
  }
}

// Lists the rows of any pose, with the forces that they have at rest.
class RowReader {
 public:
  RowReader(const Model& model, const State& rest) : model_(frozen_model(model, rest.time, h)), rest_(rest) {
    type_.create = [this] { return std::make_unique<Listing>(*this); };
    model_.solver.integrator = &type_;
    at_rest = rows_at(rest.particles);
  }

  const Rows& rows_at(const Particles& particles) {
    State state = rest_;
    state.particles = particles;
    SubstepReport report;
    stepper_.substep(model_, state, {.step = h}, 0, 0, Workers::one_thread(), report);
    return rows_;
  }

  const Model& model() const { return model_; }
  Rows at_rest;

 private:
  static constexpr double h = 1e-3;  // s. Nothing moves in it.

  struct Listing final : Integrator {
    explicit Listing(RowReader& own) : reader(own) {}

    void step(Substep& s) override {
      Rows& rows = reader.rows_;
      s.assign(s.displacement, s.zero);
      s.assign(s.next_velocity, s.zero);
      s.rows->list_curved(s.start(), rows);
      for (std::size_t k = 0; k < rows.all.size(); ++k) {
        Row& row = rows.all[k];
        if (row.compliance > 0) row.force = std::clamp((row.goal - row.value) / row.compliance, row.low, row.high);
        if (!reader.at_rest.all.empty()) row.force = reader.at_rest.all[k].force;
      }
      rows.rewind();
      s.rows->write_curved(s.start(), rows);
      s.rows->list_contacts(s, rows);
    }

    RowReader& reader;
  };

  Model model_;
  const State& rest_;
  IntegratorType type_ = *find_integrator("newton");
  Substepper stepper_;
  Rows rows_;
};

// A force whose direction or arm turns with the bodies is a stiffness, as in a pendulum or a ball in a bowl.
void add_turning_forces(RowReader& reader, const State& rest, Linearisation& system) {
  constexpr double step = 0.01;  // rad, or of a radius. Contacts are found in single precision.
  const Topology& topology = *reader.model().topology;
  for (const auto& [nodes, matrix] : reader.at_rest.stiffnesses) {
    for (const Index row : nodes) {
      for (const Index column : nodes) {
        if (row != no_index && column != no_index && !topology.is_rigid(row) && !topology.is_rigid(column))
          system.add(row, column, row == column ? matrix : -matrix);
      }
    }
  }
  // Minus the derivative of the rows' forces, for a change that move(particles, sign) makes.
  const auto slope = [&](const auto& move, bool only_colliders) {
    Vectors sums(system.masses.size(), glm::dvec3(0));
    for (const double sign : {1.0, -1.0}) {
      Particles moved = rest.particles;
      move(moved, sign);
      for (const Row& row : reader.rows_at(moved).all) {
        const bool on_collider =
            row.kind == RowKind::contact && (row.term_count == 1 || row.terms()[1].node >= moved.count);
        if (row.kind != RowKind::friction && (on_collider || !only_colliders)) row.spread(-sign * row.force / 2, sums);
      }
    }
    return sums;
  };
  const auto add_column = [&](Index row, Index column, int axis, const glm::dvec3& entries) {
    glm::dmat3 block(0);
    block[axis] = entries;
    if (entries != glm::dvec3(0)) system.add(row, column, block);
  };
  const auto is_loose = [&](Index i) { return system.is_free(i) && !topology.is_rigid(i) && !topology.is_rotation(i); };
  for (int axis = 0; axis < 3 && !reader.at_rest.all.empty(); ++axis) {
    const glm::dvec3 unit = glm::dmat3(1)[axis];
    for (const Source body : topology.rigid_bodies) {
      const auto centre = static_cast<Index>(topology.bodies[body].particles.begin);
      for (Index column = centre; system.is_free(centre) && column < centre + 2; ++column) {
        const double length = column == centre ? step * topology.bodies[body].rigid->inner_radius : step;
        const Vectors forces = slope(
            [&](Particles& moved, double sign) {
              set_exact_position(moved, column,
                                 column == centre
                                     ? exact_position(moved, centre) + sign * length * unit
                                     : to_rodrigues(turn_by(sign * length * unit) * orientation_of(moved, centre)));
            },
            false);
        // A particle has no column of its own here, so its row counts for both.
        for (Index row = 0; row < forces.size(); ++row)
          add_column(row, column, axis, (topology.is_rigid(row) ? 1 : 2) / length * forces[row]);
      }
    }
    const auto length_of = [&](Index i) { return 10 * step * std::max<double>(rest.particles.radius[i], 1e-4); };
    const Vectors forces = slope(
        [&](Particles& moved, double sign) {
          for (Index i = 0; i < moved.count; ++i) {
            if (is_loose(i) && (i >= topology.start.count || topology.bodies[moved.source[i]].is_loose()))
              set_exact_position(moved, i, exact_position(moved, i) + sign * length_of(i) * unit);
          }
        },
        true);
    for (Index i = 0; i < rest.particles.count; ++i) {
      if (is_loose(i)) add_column(i, i, axis, forces[i] / length_of(i));
    }
  }
}

// Of the forces that act on each particle by its place.
void add_fields(const Model& model, const Particles& particles, Linearisation& system) {
  constexpr float step = 1e-3F;  // m
  ExpressionCache expressions;
  Surroundings surroundings(expressions);
  const Field zero(particles.position.size(), glm::vec4(0));
  std::array<Field, 2> forces;
  for (int axis = 0; axis < 3 && !model.forces.empty(); ++axis) {
    for (std::size_t side = 0; side < 2; ++side) {
      const Field offset(zero.size(), (side == 0 ? -step : step) * glm::mat4(1)[axis]);
      surroundings.evaluate(model, {particles, {particles.position.data(), offset.data()}, zero, 0, model.world.seed},
                            Workers::one_thread(), forces[side]);
    }
    for (Index i = 0; i < particles.count; ++i) {
      glm::dmat3 block(0);
      block[axis] = xyz(forces[0][i] - forces[1][i]) / (2 * step);
      if (!model.topology->is_rotation(i)) system.add(i, i, block);
    }
  }
}

bool holds_fast(const Row& row, std::span<const Row> rows) {
  if (row.kind == RowKind::friction) return row.high > 0 && rows[row.load.begin].force > 0;
  return row.kind == RowKind::equality || (row.low < row.force && row.force < row.high);
}

// Returns the largest ω² of a node by itself.
double add_constraints(std::span<const Row> rows, Linearisation& system) {
  constexpr double least_rate = 1e9;  // 1/s². It lowers a frequency of 100 Hz by 0.02%.
  const auto rate_of = [&](Index node) {
    const auto own = system.blocks.find(std::uint64_t{node} << 32U | node);
    return own == system.blocks.end() ? 0 : 2 * trace_of(own->second) / trace_of(system.masses[node]);
  };
  std::vector<Linearisation::Constraint> springs;
  for (const Row& row : rows) {
    double inverse_mass = 0;
    double rate = least_rate;
    for (const auto& [node, gradient] : row.terms()) {
      if (!system.is_free(node)) continue;
      inverse_mass += glm::dot(gradient, glm::inverse(system.masses[node]) * gradient);
      rate = std::max(rate, 100 * rate_of(node));
    }
    if (!(inverse_mass > 0) || !holds_fast(row, rows)) continue;
    springs.push_back({row, row.compliance > 0 ? 1 / row.compliance : rate / inverse_mass});
    if (row.compliance == 0) system.constraints.push_back(springs.back());
  }
  for (const auto& [row, stiffness] : springs) {
    for (const Row::Term& a : row.terms()) {
      for (const Row::Term& b : row.terms())
        system.add(a.node, b.node, glm::outerProduct(stiffness * a.gradient, b.gradient));
    }
  }
  double quickest = 0;
  for (Index node = 0; node < system.masses.size(); ++node) quickest = std::max(quickest, rate_of(node));
  return quickest;
}

}  // namespace

void Linearisation::add(Index row, Index column, const glm::dmat3& block) {
  if (!is_free(row) || !is_free(column)) return;
  const auto [low, high] = std::minmax(row, column);
  blocks.try_emplace(std::uint64_t{high} << 32U | low, 0).first->second +=
      (row == high ? block : glm::transpose(block)) / 2.0;
}

Linearisation linearise(const Model& model, const State& rest) {
  const Particles& particles = rest.particles;
  const Topology& topology = *model.topology;
  Linearisation system{.masses = std::vector(particles.count * (particles.spin.empty() ? 1 : 2), glm::dmat3(0))};
  for (std::size_t i = 0; i < particles.count; ++i) {
    if (particles.position[i].w == 0) continue;
    system.masses[i] = glm::dmat3(particles.mass[i]);
    if (topology.is_rigid(i) && topology.is_rotation(i)) {
      const glm::dmat3 axes = pose_of(particles, i - 1).axes;
      system.masses[i] = axes * topology.bodies[particles.source[i]].rigid->inertia * glm::transpose(axes);
    }
    if (!particles.spin.empty() && model.sources[particles.source[i]].spins)
      system.masses[particles.count + i] =
          glm::dmat3(ball_inertia * particles.mass[i] * particles.radius[i] * particles.radius[i]);
  }

  RowReader reader(model, rest);
  PlasticRest plastic_rest;
  plastic_rest.load(model, rest);
  const bool unloaded = model.world.gravity == glm::vec3(0) && model.forces.empty();
  for (const ElementSet& set : topology.sets) {
    const ElementRun run = plastic_rest.run_of(reader.model(), set, 0);
    if (run.material.stiffness > 0)
      for_each_element(set, run.batches,
                       [&](std::size_t element) { add_element(run, element, particles, unloaded, system); });
  }
  for (const auto& [key, block] : system.blocks) {
    constexpr double share = 1e-9;  // Ten times the error of the differences.
    const BlockPlace place = Linearisation::place_of(key);
    if (place[0] != place[1] && !topology.is_rotation(place[0]) && !topology.is_rotation(place[1]))
      system.errors.emplace_back(place,
                                 share * (glm::length(block[0]) + glm::length(block[1]) + glm::length(block[2])));
  }
  add_fields(reader.model(), particles, system);
  add_turning_forces(reader, rest, system);
  const double quickest = add_constraints(reader.at_rest.all, system);

  // The errors are those of the rest shape, of rounding, and of the contacts' arms.
  system.resolution = std::max(1e-3, 1e-14 * quickest);
  for (const Source body : topology.rigid_bodies)
    system.resolution = std::max(system.resolution,
                                 1e-4 * glm::length(model.world.gravity) / topology.bodies[body].rigid->outer_radius);
  return system;
}

}  // namespace wobble
