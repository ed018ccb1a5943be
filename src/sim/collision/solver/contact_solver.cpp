#include "sim/collision/solver/contact_solver.h"

#include <cmath>
#include <utility>

#include "sim/collision/solver/length_kernels.h"
#include "sim/collision/solver/rigid_kernels.h"
#include "sim/core/stages.h"

namespace wobble {

template <class Task>
ContactResidual ContactSolver::for_each_group(const Task& task) {
  ContactResidual total;
  const auto run_phase = [&](std::span<ContactGroup> groups) {
    std::size_t batches = 0;
    for (const ContactGroup& group : groups) batches += group.size();
    if (batches == 0) return;
    results_.resize(groups.size());
    workers_for(batches, *step_.workers).for_each_with_thread(groups.size(), [&](std::size_t k, std::size_t) {
      results_[k] = task(groups[k]);
    });
    for (const ContactResidual& result : results_) total.include(result);
  };
  run_phase(set.slabs);
  run_phase({&set.seam, 1});
  if (with_joints_) total.include(task(set.joints));
  if (with_joints_) total.include(task(set.lengths));
  if (!set.rigid.points.empty()) total.include(task(set.rigid.points));
  if (!set.rigid.manifolds.empty()) total.include(task(set.rigid.manifolds));
  run_phase(set.chunks);
  return total;
}

template <class Task>
void ContactSolver::for_each_particle(const Task& task) const {
  step_.model->topology->schedule.for_each_chunk(*step_.workers, step_.particles->count, [&](std::size_t, Range range) {
    for (std::size_t i = range.begin; i < range.end; ++i) task(i);
  });
}

void ContactSolver::start(ContactStage stage, Field& field, float fraction) {
  for_each_group([&](auto& group) {
    begin_stage(group, stage, fraction, field);
    return ContactResidual();
  });
}

void ContactSolver::start_joints(Field& field) {
  with_joints_ = set.joint_batches() > 0;
  begin_stage(set.joints, ContactStage::whole, 1, field);
  begin_stage(set.lengths, ContactStage::whole, 1, field);
}

void ContactSolver::add_manifold_impulses(Field& field) {
  begin_stage(set.rigid.manifolds, ContactStage::whole, 1, field);
}

RelaxPass ContactSolver::pass_on(Field& field, bool on_spare) const {
  return {field, on_spare, set.anisotropy, step_.h, true};
}

// Plain passes need about as many as the ratio of two masses, or the square of a column's height. With Nesterov's
// momentum they need the root of that. The momentum is dropped whenever the residual grows.
bool ContactSolver::iterate(RelaxPass pass, Passes passes) {
  const float least = set.separate ? 0 : tuning::least_contact_acceleration * step_.h * step_.h;
  double lowest = 0;
  double first = 0;
  int run = 0;
  for (int count = 1;; ++count) {
    const ContactResidual residual = for_each_group([&](auto& group) { return relax_contacts(group, pass); });
    loaded_ = loaded_ || residual.loaded;
    if (!set.summary.coupled || !(residual.worst > least * least)) return true;
    if (count >= (residual.strictest > 1 ? passes.most : passes.affordable)) return residual.strictest <= 1;
    if (count == 1) first = residual.sum;
    if (set.separate || count == 1) continue;
    // Many contacts or joints on one light body can make the passes spiral, and momentum would then feed that.
    if ((with_joints_ || set.rigid.work() > 0) && residual.sum > tuning::spiral_growth * first) {
      pass.momentum.reset();
      first = 0;
      continue;
    }

    if (run == 0 || residual.sum > tuning::restart_growth * lowest) std::tie(run, lowest) = std::pair(0, residual.sum);
    lowest = std::min(lowest, residual.sum);
    const float momentum = static_cast<float>(run) / static_cast<float>(run + 3);
    ++run;
    pass.momentum = momentum;
    previous_.resize(pass.field.size());
    for_each_particle([&, now = pass.field.data(), before = previous_.data()](std::size_t i) {
      const Four last = four(now[i]);
      if (momentum > 0) now[i] = entry(last + momentum * (last - four(before[i])));
      before[i] = entry(last);
    });
    if (pass.grains == nullptr) continue;
    for_each_particle([&, now = pass.grains->turn.data(), before = grains_.previous.data()](std::size_t i) {
      const glm::vec4 last = now[i];
      if (momentum > 0) now[i] += momentum * (last - before[i]);
      before[i] = last;
    });
  }
}

bool ContactSolver::iterate_fully(Field& field, bool on_spare) {
  RelaxPass pass = pass_on(field, on_spare);
  if (!spins_) return iterate(pass, passes_);
  const GrainFields grains = grains_.fields();
  pass.grains = &grains;
  grains_.reset_turns();
  for_each_group([&]<class Group>(Group& group) {
    if constexpr (std::is_same_v<Group, ContactGroup>) turn_grains(group, on_spare, grains);
    return ContactResidual();
  });
  const bool converged = iterate(pass, passes_);
  if (!on_spare) grains_.settle();
  return converged;
}

void ContactSolver::begin(const ContactStep& step, Field& displacement) {
  step_ = step;
  applied_ = Applied::none;
  loaded_ = kicked_ = with_joints_ = false;
  spins_ = grains_.begin(*step.model, *step.particles, step.h);
  const std::size_t batches = set.batches() + set.joint_batches();
  empty_ = batches == 0;
  if (empty_) return;
  const InStage stage(FrameStage::contact_solve);
  const double effort = step.effort * std::sqrt(std::max(set.summary.mass_ratio / tuning::like_masses, 1.0F));
  const double affordable = effort * tuning::contact_work_rate * step.h / static_cast<double>(batches);
  passes_.affordable = static_cast<int>(std::clamp<double>(affordable, 1, tuning::most_contact_passes));
  passes_.most = std::clamp(8 * passes_.affordable, tuning::needed_contact_passes, tuning::most_contact_passes);
  if (!set.rigid.manifolds.empty()) {
    const auto least = static_cast<int>(step.effort * tuning::manifold_pass_rate * step.h);
    passes_.most = std::clamp(std::max(8 * passes_.affordable, 2 * least), 2, tuning::most_contact_passes);
    if (!step.model->topology->sets.empty() || !set.joints.blocks.empty())
      passes_.most = std::max(passes_.most, tuning::needed_contact_passes);
    passes_.affordable = std::clamp(least, passes_.affordable, passes_.most);
  }
  if (set.separate) passes_ = {tuning::needed_contact_passes, tuning::needed_contact_passes};

  before_.resize(displacement.size());
  for_each_particle([&](std::size_t i) { before_[i] = displacement[i]; });
  if (set.summary.bounces) bounce(displacement);
}

// Taken one pair at a time, an impact travels along a row of touching balls, and none can add energy.
void ContactSolver::bounce(Field& displacement) {
  const float h = step_.h;
  const glm::vec3 fall = h * h * step_.model->world.gravity;
  flight_.resize(displacement.size());
  kick_.resize(displacement.size(), glm::vec4(0));
  const Four falling = four(glm::vec4(step_.position_weight * fall, 1));
  const Particles& particles = *step_.particles;
  for_each_particle([&](std::size_t i) {
    flight_[i] = entry(h * four(particles.velocity[i]) + (particles.position[i].w > 0 ? falling : Four{}));
  });
  for (const Range rows : step_.model->topology->rotation_rows) {
    for (std::size_t i = rows.begin; i < rows.end; ++i) flight_[i] = h * particles.velocity[i];
  }
  const GrainFields grains = grains_.fields();
  // Twice what gravity adds in a step, so that what rests never hops.
  const ImpactPass pass{
      flight_, displacement, kick_, fall, 2 * glm::length(fall), set.anisotropy, h, spins_ ? &grains : nullptr};
  const auto any_bounced = [&] {
    return for_each_group([&](auto& group) { return ContactResidual{.loaded = resolve_impacts(group, pass)}; }).loaded;
  };
  for (int count = 0; count < std::max(passes_.affordable, tuning::fewest_impact_passes) && any_bounced(); ++count) {
    kicked_ = true;
    if (!set.summary.coupled) break;
  }
  if (spins_) grains_.keep_turns();
}

void ContactSolver::project(Field& displacement) {
  if (empty_) return;
  const InStage stage(FrameStage::contact_solve);
  const bool first = std::exchange(applied_, Applied::early) != Applied::early;
  if (first) start(ContactStage::early, displacement);
  RelaxPass pass = pass_on(displacement, false);
  pass.early = true;
  iterate(pass, first ? passes_ : Passes{1, 1});
}

void ContactSolver::relax(Field& displacement) {
  const InStage stage(FrameStage::contact_solve);
  iterate(pass_on(displacement, false), {1, 1});
}

// Where the displacement is not h times the new velocity, each is solved within its own friction cone.
bool ContactSolver::solve_velocity_apart(Field& displacement, Field& velocity) {
  const float h = step_.h;
  flight_.resize(displacement.size());
  for_each_particle([&](std::size_t i) {
    const Four bounced = kicked_ ? four(kick_[i]) + (four(displacement[i]) - four(before_[i])) : Four{};
    before_[i] = h * velocity[i];
    flight_[i] = entry(four(before_[i]) + bounced);
  });
  if (!set.separate) start(ContactStage::whole, flight_);
  start_joints(flight_);
  const bool converged = iterate_fully(flight_, false);
  for_each_particle(
      [&](std::size_t i) { velocity[i] = entry(four(velocity[i]) + (four(flight_[i]) - four(before_[i])) / h); });
  start(ContactStage::displacement, displacement, step_.position_weight);
  iterate_fully(displacement, true);
  return converged;
}

void ContactSolver::finish(Field& displacement, Field& velocity) {
  if (empty_) return;
  const InStage stage(FrameStage::contact_solve);
  loaded_ = false;
  bool converged = false;
  if (step_.position_weight == 1) {
    if (applied_ != Applied::none) for_each_particle([&](std::size_t i) { before_[i] = displacement[i]; });
    if (applied_ != Applied::whole && !set.separate)
      start(applied_ == Applied::early ? ContactStage::late : ContactStage::whole, displacement);
    start_joints(displacement);
    converged = iterate_fully(displacement, false);
    for_each_particle([&, rate = 1 / step_.h](std::size_t i) {
      const Four change = four(displacement[i]) - four(before_[i]);
      velocity[i] = entry(four(velocity[i]) + rate * (kicked_ ? change + four(kick_[i]) : change));
    });
  } else {
    converged = solve_velocity_apart(displacement, velocity);
  }
  if (kicked_) for_each_particle([&](std::size_t i) { kick_[i] = glm::vec4(0); });
  // What is squeezed has no solution, and its impulses would grow without end.
  if (!converged) start(ContactStage::fade, displacement, 0.5F);

  if (!set.summary.overlaps) return;
  start(ContactStage::parting, displacement);
  RelaxPass pass = pass_on(displacement, true);
  pass.with_friction = false;
  iterate(pass, {passes_.affordable, passes_.affordable});
}

}  // namespace wobble
