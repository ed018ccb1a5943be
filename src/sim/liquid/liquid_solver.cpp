#include "sim/liquid/liquid_solver.h"

#include "sim/liquid/chebyshev.h"
#include "sim/liquid/kernel.h"
#include "sim/liquid/settling.h"

#include "sim/core/stages.h"

namespace wobble {

Workers& LiquidSolver::workers(const Substep& s) const {
  return members_.size() < tuning::fewest_shared ? Workers::one_thread() : s.workers;
}

template <class Task>
void LiquidSolver::for_each_chunk(const Substep& s, const Task& task) {
  workers(s).for_each_with_thread(walls_.size(), [&](std::size_t chunk, std::size_t) {
    task(LiquidChunk{{chunk * liquid_chunk, std::min(rows_.size(), (chunk + 1) * liquid_chunk)},
                     neighbours_.chunk(chunk),
                     walls_[chunk]});
  });
}

void LiquidSolver::begin_frame(const Model& model, const State& state) {
  rates_ = liquid_rates(model, state);
  support_ = kernel::support * model.liquid_spacing;
  known_ = state.first_emitted();
  members_.clear();
  knows_drops_ = false;
  rows_.clear();
  marks_.clear();
  fields_.down = direction_or(model.world.gravity, glm::dvec3(0));
  loads_.clear();
  gaps_.assign(model.topology->rigid_bodies.size(), std::nullopt);
  for (const Source body : model.topology->rigid_bodies)
    loads_.push_back(model.sources[body].collides ? static_cast<float>(liquid_load(model, body)) : -1);
}

void LiquidSolver::begin_substep(const Substep& s, std::span<const PlacedCollider> colliders) {
  const InStage stage(FrameStage::liquid);
  colliders_ = colliders;
  projected_ = false;
  metered_.clear();
  evaluations_ = 0;
  marks_.resize(s.particles.position.size());
  for (; known_ < s.particles.count; ++known_) {
    if (!s.model.is_liquid(s.particles.source[known_])) continue;
    members_.push_back(static_cast<Index>(known_));
    marks_[known_] = 1;
    listed_ = false;
  }
}

void LiquidSolver::end_frame(const Substep& s, State& state) const {
  const float unit = kernel::pressure_unit(support_, s.h);
  for (std::size_t k = 0; k < rows_.size(); ++k) state.particles.pressure[rows_[k]] = unit * fields_.pushers[k].w;
  if (rates_.mixed) settle_liquids(s.model, rows_, neighbours_, state);
  remember_sound_speed(s.model, rates_, state);
}

template <class Move>
bool LiquidSolver::lists_hold(const Substep& s, const Move& move) const {
  const float scale = 1 / support_;
  for (std::size_t k = 0; k < rows_.size(); ++k) {
    const glm::vec3 stray = xyz(scale * (four(s.particles.position[rows_[k]]) + move(rows_[k])) - four(listed_at_[k]));
    if (!(glm::dot(stray, stray) < tuning::list_slack * tuning::list_slack)) return false;
  }
  return true;
}

template <class Move>
void LiquidSolver::gather(const Substep& s, const Move& move, const Field& speed, float fraction, float lead) {
  const Particles& particles = s.particles;
  const float scale = 1 / support_;
  const std::size_t count = members_.size();
  const bool relists = !listed_ || !lists_hold(s, move);
  if (relists) {
    unsorted_.resize(count);
    for (std::size_t k = 0; k < count; ++k)
      unsorted_[k] = entry(scale * (four(particles.position[members_[k]]) + move(members_[k])));
    neighbours_.sort(unsorted_, rows_);
    for (Index& row : rows_) row = members_[row];
    neighbours_.list(static_cast<Index>(padded(count) - 1), workers(s));
    walls_.resize((count + liquid_chunk - 1) / liquid_chunk);
    take_materials(s);
    listed_ = true;
  }

  rigid_paths_.clear();
  rigid_velocities_.clear();
  for (const RigidState& rigid : s.rigids.all()) {
    rigid_paths_.push_back({scale * xyz(move(rigid.centre)), xyz(move(rigid.rotation()))});
    rigid_velocities_.push_back({scale * s.h * xyz(speed[rigid.centre]), s.h * xyz(speed[rigid.rotation()])});
  }
  if (s.meter != nullptr) rigid_velocities_.resize(2 * rigid_paths_.size() + colliders_.size());
  rigid_totals_.assign(rigid_velocities_.size(), {});
  const WallQuery query{colliders_,
                        s.rigids.all(),
                        rigid_paths_,
                        loads_,
                        s.model.sources,
                        &particles,
                        fraction,
                        support_,
                        s.meter != nullptr && std::ranges::any_of(colliders_, [&](const PlacedCollider& placed) {
                          return s.meter->watches({Agent::Kind::collider, placed.collider->number});
                        })};
  const auto least_viscosity = static_cast<float>(rates_.least_viscosity) * s.h * scale * scale;
  for_each_chunk(s, [&](const LiquidChunk& chunk) {
    for (std::size_t k = chunk.range.begin; k < chunk.range.end; ++k) {
      const Index row = rows_[k];
      const Four start = scale * four(particles.position[row]);
      fields_.starts[k] = entry(start);
      const Four path = scale * move(row);
      fields_.points[k] = entry(start + path);
      fields_.pushers[k] = entry(start + lead * path);
      fields_.velocity[k] = entry(scale * s.h * four(speed[row]));
      fields_.velocity[k].w = std::max(fields_.viscosity[k], least_viscosity * fields_.density[k]);
      total_[k] = glm::vec4(0);
      if (relists) listed_at_[k] = fields_.points[k];
    }
    find_walls(query, chunk.range, fields_.starts, fields_.points, chunk.walls);
  });
}

void LiquidSolver::take_materials(const Substep& s) {
  const std::size_t count = rows_.size();
  LiquidFields& f = fields_;
  for (Field* field :
       {&f.starts, &f.points, &f.pushers, &f.moved, &f.velocity, &f.spare, &f.move, &total_, &listed_at_}) {
    const bool place = field == &f.starts || field == &f.points || field == &f.pushers || field == &f.moved;
    field->resize(padded(count));
    std::fill(field->begin() + static_cast<std::ptrdiff_t>(count), field->end(),
              entry(glm::vec3(place ? nowhere_near : 0)));
  }
  for (Aligned<float>* row :
       {&f.density, &f.inverse_density, &f.viscosity, &f.tension, &f.wall_share, &f.earlier_pressure}) {
    row->resize(padded(count));
    std::fill(row->begin() + static_cast<std::ptrdiff_t>(count), row->end(), 0.0F);
  }
  const float rate = s.h / (support_ * support_);
  const float pull = 1 / s.model.liquid_spacing * s.h * rate;
  for_each_chunk(s, [&](const LiquidChunk& chunk) {
    for (std::size_t k = chunk.range.begin; k < chunk.range.end; ++k) {
      const Liquid& liquid = s.model.sources[s.particles.source[rows_[k]]].liquid.value();
      f.density[k] = liquid.density;
      f.inverse_density[k] = 1 / liquid.density;
      f.viscosity[k] = rate * liquid.viscosity;
      f.tension[k] = pull * liquid.surface_tension;
    }
  });
}

void LiquidSolver::sum_reactions(const Substep& s, bool of_pressure) {
  std::vector<RigidMove>& moves = rigid_moves_;
  const std::span rigids = s.rigids.all();
  moves.assign(rigid_totals_.size(), {});
  wettings_.assign(rigids.size(), {});
  for (std::size_t chunk = 0; chunk < walls_.size() && !moves.empty(); ++chunk) {
    for (const Wall& wall : walls_[chunk]) {
      if (wall.rigid == no_index && wall.collider == no_index) continue;
      RigidMove& move = moves[wall.rigid != no_index ? wall.rigid : 2 * rigids.size() + wall.collider];
      move.shift += wall.reaction.shift;
      move.turn += wall.reaction.turn;
      if (of_pressure && wall.rigid != no_index) wettings_[wall.rigid] += wall.wetting;
    }
  }
  const float volume = s.model.liquid_volume();
  for (std::size_t k = 0; k < rigids.size(); ++k) {
    if (wettings_[k].area > 0) {
      if (!gaps_[k]) gaps_[k].emplace(s.model, colliders_, rigids, k);
      const RigidMove push = gaps_[k].value().push(wettings_[k], s.h * s.h / support_ * s.model.world.gravity);
      moves[k] = {moves[k].shift + push.shift, moves[k].turn + push.turn};
    }
    if (s.meter != nullptr) moves[rigids.size() + k] = moves[k];
    moves[k] = {volume * rigids[k].inverse_mass * moves[k].shift,
                glm::mat3(rigids[k].inverse_inertia) * (volume * support_ * support_ * moves[k].turn)};
  }
}

void LiquidSolver::add_moves(const Substep& s, bool projects) {
  for_each_chunk(s, [&](const LiquidChunk& chunk) {
    for (std::size_t k = chunk.range.begin; k < chunk.range.end; ++k) {
      total_[k] += fields_.move[k];
      if (projects) fields_.points[k] += fields_.move[k];
      fields_.moved[k] = fields_.points[k];
    }
    if (projects) shift_walls(chunk.range, fields_.move, rigid_moves_, chunk.walls);
  });
  for (std::size_t k = 0; k < rigid_moves_.size(); ++k) {
    rigid_totals_[k].shift += rigid_moves_[k].shift;
    rigid_totals_[k].turn += rigid_moves_[k].turn;
  }
}

void LiquidSolver::add_viscosity(const Substep& s, bool projects) {
  const ChebyshevStages stages(projects ? rates_.damping * s.h : 0, tuning::most_liquid_stages);
  const std::vector<RigidMove>& rigid_start = rigid_paths_ = rigid_velocities_;
  rigid_spares_ = rigid_velocities_;
  for (int stage = 0; stage < stages.count(); ++stage) {
    const StageWeights weights = stages.weights(stage);
    for_each_chunk(s, [&](const LiquidChunk& chunk) {
      if (stage == 0) {
        for (Field* field : {&fields_.move, &fields_.spare})
          std::copy_n(&fields_.velocity[chunk.range.begin], chunk.range.size(), &(*field)[chunk.range.begin]);
      }
      diffuse_velocity(chunk, weights, rigid_velocities_, fields_);
      if (stage + 1 < stages.count()) return;
      for (std::size_t k = chunk.range.begin; k < chunk.range.end; ++k)
        fields_.move[k] = fields_.spare[k] - fields_.move[k];
    });
    sum_reactions(s);
    for (std::size_t k = 0; k < rigid_moves_.size(); ++k) {
      for (const auto part : {&RigidMove::shift, &RigidMove::turn}) {
        rigid_spares_[k].*part = weights.now * rigid_velocities_[k].*part + weights.before * rigid_spares_[k].*part +
                                 weights.gain * rigid_moves_[k].*part;
        rigid_moves_[k].*part = rigid_spares_[k].*part - rigid_start[k].*part;
      }
    }
    fields_.velocity.swap(fields_.spare);
    rigid_velocities_.swap(rigid_spares_);
  }
  add_moves(s, projects);
}

void LiquidSolver::add_tension(const Substep& s, bool projects) {
  if (rates_.capillary == 0) return;
  for_each_chunk(s, [&](const LiquidChunk& chunk) { measure_surface(chunk, fields_); });
  for_each_chunk(s, [&](const LiquidChunk& chunk) { apply_tension(chunk, fields_); });
  if (!std::exchange(knows_drops_, true)) drops_.find(rows_, neighbours_, fields_);
  drops_.remove_drift(rows_, fields_);
  sum_reactions(s);
  add_moves(s, projects);
}

void LiquidSolver::add_pressure(const Substep& s, bool projects) {
  const ChebyshevStages stages(projects ? rates_.stiffness * s.h * s.h : 0, tuning::most_liquid_stages);
  const auto stiffness = static_cast<float>(std::pow(rates_.sound_speed * s.h / support_, 2));
  rigid_moves_.assign(rigid_totals_.size(), {});
  for (int stage = 0; stage < stages.count(); ++stage) {
    StageWeights weights = stages.weights(stage);
    weights.gain *= stiffness;
    for_each_chunk(
        s, [&](const LiquidChunk& chunk) { update_pressure(chunk, weights, stage == 0, rigid_moves_, fields_); });
    for_each_chunk(s, [&](const LiquidChunk& chunk) { apply_pressure(chunk, fields_); });
    sum_reactions(s, true);
  }
  add_moves(s, false);
  if (projects) s.report.iterations = std::max(s.report.iterations, stages.count());
}

void LiquidSolver::add_total(const Substep& s, Field& acceleration) {
  const float rate = 1 / (s.h * s.h);
  for (std::size_t k = 0; k < rows_.size(); ++k)
    acceleration[rows_[k]] = entry(four(acceleration[rows_[k]]) + rate * support_ * four(total_[k]));
  const std::span tallies = std::span(rigid_totals_).subspan(s.rigids.all().size());
  metered_.resize(tallies.size());
  for (std::size_t k = 0; k < tallies.size(); ++k)
    metered_[k] = {metered_[k].shift + tallies[k].shift, metered_[k].turn + tallies[k].turn};
  ++evaluations_;
  for (std::size_t k = 0; k < s.rigids.all().size(); ++k) {
    const RigidState& rigid = s.rigids.all()[k];
    acceleration[rigid.centre] += entry(rate * support_ * rigid_totals_[k].shift);
    acceleration[rigid.rotation()] += entry(rate * rigid_totals_[k].turn);
  }
}

// Taking the forces a little ahead damps sound, as an element's damper does, and leaves a smooth flow alone.
void LiquidSolver::add_forces(const Substep& s, const Field& offset, const Field& speed, float elapsed,
                              Field& acceleration) {
  const InStage stage(FrameStage::liquid);
  if (members_.empty()) return;
  const auto ahead = static_cast<float>(rates_.damping_time);
  gather(s, [&](Index row) { return four(offset[row]) + ahead * four(speed[row]); }, speed, (elapsed + ahead) / s.h, 1);
  add_viscosity(s, false);
  add_tension(s, false);
  add_pressure(s, false);
  add_total(s, acceleration);
}

void LiquidSolver::add_projection(const Substep& s, Field& acceleration) {
  const InStage stage(FrameStage::liquid);
  if (members_.empty()) return;
  if (!std::exchange(projected_, true)) {
    // A short step would damp less than the force does.
    const float ahead = std::max(s.h, static_cast<float>(rates_.damping_time));
    gather(
        s, [&](Index row) { return ahead * four(s.velocity[row]) + s.h * s.h * four(acceleration[row]); }, s.velocity,
        ahead / s.h, tuning::push_lead);
    add_viscosity(s, true);
    add_tension(s, true);
    add_pressure(s, true);
  }
  add_total(s, acceleration);
}

}  // namespace wobble
