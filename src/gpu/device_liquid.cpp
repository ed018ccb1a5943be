#include "gpu/device_liquid.h"

#include <fmt/format.h>

#include "sim/liquid/chebyshev.h"
#include "sim/liquid/kernel.h"
#include "sim/liquid/settling.h"

namespace wobble::gpu {
namespace {

constexpr std::string_view passes_file = "liquid_passes.comp";

glm::vec3 stage_vector(const StageWeights& weights, float gain) {
  return {weights.now, weights.before, gain * weights.gain};
}

}  // namespace

void DeviceLiquid::load(const State& state) {
  rates_ = liquid_rates(island_.model(), state);
  support_ = kernel::support * island_.model().liquid_spacing;
  knows_drops_ = false;
  for (Buffer* buffer : {&points_, &pushers_}) island_.zeroed(*buffer);
  for (Buffer* buffer : {&moved_, &move_, &total_, &spans_, &flows_.front(), &flows_.back()}) island_.sized(*buffer);
  island_.sized(walls_, 2 * colliders_.slots());
  island_.compute.reserve(neighbours_, grid.capacity() * sizeof(Index));
}

void DeviceLiquid::dispatch(std::string_view file, const char* defines, Arguments arguments) {
  island_.dispatch({file, fmt::format("{} SLOTS={}", defines, colliders_.slots())},
                   {island_.model().topology->start.count, island_.active().end}, arguments,
                   {{"points", points_},
                    {"pushers", pushers_},
                    {"moved", moved_},
                    {"move", move_},
                    {"total", total_},
                    {"spans", spans_},
                    {"neighbours", neighbours_},
                    {"walls", walls_},
                    {"flow", flows_[0]},
                    {"spare", flows_[1]},
                    {"parents", parents_},
                    {"sums", sums_},
                    {"support", support_}});
}

// The neighbours are listed each time, since knowing that the old lists hold would need a read-back.
void DeviceLiquid::gather(const Pose& pose) {
  dispatch("liquid_search.comp", "GATHER",
           {{"offset", pose.offset},
            {"offset_scale", pose.offset_scale},
            {"speed", pose.speed},
            {"ahead", pose.ahead},
            {"lead", pose.lead},
            {"least_viscosity", rates_.least_viscosity}});
  grid.reset();
  grid.build(points_, 1.001F);
  dispatch("liquid_search.comp", "LIST NEIGHBOURS");
  dispatch("liquid_search.comp", ("FIND_WALLS WALLS" + colliders_.shapes()).c_str(), {{"fraction", pose.fraction}});
}

void DeviceLiquid::add_viscosity(bool projects) {
  const ChebyshevStages stages(projects ? rates_.damping * island_.substep().h : 0, tuning::most_liquid_stages);
  for (int stage = 0; stage < stages.count(); ++stage) {
    dispatch(passes_file, "DIFFUSE NEIGHBOURS WALLS",
             {{"flow", flows_[stage % 2]},
              {"spare", flows_[1 - stage % 2]},
              {"first_stage", stage == 0},
              {"weights", stage_vector(stages.weights(stage), 1)}});
  }
  dispatch(passes_file, "ADVANCE",
           {{"move", flows_[stages.count() % 2]}, {"first_stage", true}, {"projects", projects}});
}

void DeviceLiquid::remove_drift() {
  if (!std::exchange(knows_drops_, true)) {
    const std::size_t size = (island_.rows() + 1) * sizeof(Index);
    island_.compute.reserve(parents_, size);
    island_.compute.clear(parents_, 0, size);
    for (const char* name : {"SINGLE NEIGHBOURS", "JOIN NEIGHBOURS", "FLATTEN"}) dispatch("drops.comp", name);
  }
  float densest = 0;
  for (const SourceTraits& source : island_.model().sources)
    densest = std::max(densest, source.liquid.value_or(Liquid()).density);
  island_.zeroed(sums_);
  for (const char* name : {"ADD_UP", "REMOVE"}) dispatch("drops.comp", name, {{"densest", densest}});
}

void DeviceLiquid::add_tension(bool projects) {
  if (rates_.capillary == 0) return;
  for (const char* name : {"SURFACE NEIGHBOURS WALLS", "TENSION NEIGHBOURS WALLS"}) dispatch(passes_file, name);
  remove_drift();
  dispatch(passes_file, "ADVANCE", {{"first_stage", false}, {"projects", projects}});
}

void DeviceLiquid::add_pressure(bool projects) {
  const Substep& s = island_.substep();
  const ChebyshevStages stages(projects ? rates_.stiffness * s.h * s.h : 0, tuning::most_liquid_stages);
  const auto stiffness = static_cast<float>(std::pow(rates_.sound_speed * s.h / support_, 2));
  for (int stage = 0; stage < stages.count(); ++stage) {
    dispatch(passes_file, "PRESSURE NEIGHBOURS WALLS",
             {{"first_stage", stage == 0}, {"weights", stage_vector(stages.weights(stage), stiffness)}});
    dispatch(passes_file, "PUSH NEIGHBOURS");
  }
  if (projects) s.report.iterations = std::max(s.report.iterations, stages.count());
}

void DeviceLiquid::add_forces(const Buffer& offset, const Buffer& speed, float elapsed, Buffer& acceleration) {
  const auto ahead = static_cast<float>(rates_.damping_time);
  gather({offset, 1, speed, ahead, (elapsed + ahead) / island_.substep().h, 1});
  add_viscosity(false);
  add_tension(false);
  add_pressure(false);
  dispatch(passes_file, "ADD_TOTAL", {{"acceleration", acceleration}});
}

void DeviceLiquid::add_projection(Buffer& acceleration) {
  if (!std::exchange(projected_, true)) {
    const float h = island_.substep().h;
    const float ahead = std::max(h, static_cast<float>(rates_.damping_time));
    gather({acceleration, h * h, island_.velocity, ahead, ahead / h, tuning::push_lead});
    add_viscosity(true);
    add_tension(true);
    add_pressure(true);
  }
  dispatch(passes_file, "ADD_TOTAL", {{"acceleration", acceleration}});
}

void DeviceLiquid::fetch(State& state) {
  const float unit = kernel::pressure_unit(support_, island_.substep().h);
  island_.fetch(pushers_, island_.active().size() * sizeof(glm::vec4),
                [&state, unit](std::span<const std::byte> bytes) {
                  for (std::size_t i = 0; i < state.particles.count; ++i)
                    state.particles.pressure[i] = unit * entry_of<glm::vec4>(bytes, i).w;
                });
}

void DeviceLiquid::end_frame(const Model& model, State& state, Workers& workers) const {
  if (rates_.mixed) {
    std::vector<Index> members;
    Field points;
    for (std::size_t i = state.first_emitted(); i < state.particles.count; ++i) {
      if (!model.is_liquid(state.particles.source[i])) continue;
      members.push_back(static_cast<Index>(i));
      points.push_back(state.particles.position[i] / support_);
    }
    Neighbours neighbours;
    std::vector<Index> rows;
    neighbours.sort(points, rows);
    for (Index& row : rows) row = members[row];
    neighbours.list(static_cast<Index>(padded(rows.size()) - 1), workers);
    settle_liquids(model, rows, neighbours, state);
  }
  remember_sound_speed(model, rates_, state);
}

}  // namespace wobble::gpu
