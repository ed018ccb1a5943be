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
  total.include(task(set.joints));
  if (!set.lengths.empty()) total.include(task(set.lengths));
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

void ContactSolver::start(const StagePass& pass) {
  for_each_group([&](auto& group) {
    begin_stage(group, pass);
    return ContactResidual();
  });
}

void ContactSolver::start_with_grains(ContactStage stage, Field& field, float fraction) {
  if (spins_) turn_ = free_turn_;
  start({stage, field, fraction, spins_ ? &grains_ : nullptr});
}

void ContactSolver::begin_grains() {
  const Particles& particles = *step_.particles;
  spins_ = !particles.spin.empty() && step_.model->has_grains();
  if (!spins_) return;
  for (Field* field : {&turn_, &grain_traits_}) field->assign(particles.position.size(), glm::vec4(0));
  for_each_particle([&](std::size_t i) {
    if (i >= particles.count) return;
    grain_traits_[i] = grain_traits(*step_.model, particles, i, step_.h);
    if (grain_traits_[i].x > 0) turn_[i] = step_.h * particles.spin[i];
  });
  solved_turn_ = free_turn_ = turn_;
}

void ContactSolver::commit_spins(float decay, Particles& particles) const {
  for (std::size_t i = 0; spins_ && i < particles.count; ++i) particles.spin[i] = decay / step_.h * solved_turn_[i];
}

// Plain passes need about as many as the ratio of two masses, or the square of a column's height. With Nesterov's
// momentum they need the root of that. The momentum is dropped whenever the residual grows. What is squeezed has no
// solution, so the passes end when they no longer gain.
bool ContactSolver::iterate(RelaxPass pass, int most) {
  const float least = set.separate ? 0 : tuning::least_contact_acceleration * step_.h * step_.h;
  // With momentum, a residual is halved in about three times the root of the ratio.
  const int slowness =
      static_cast<int>(std::ceil(3 * std::sqrt(set.summary.rigid_mass_ratio) / tuning::patient_passes));
  most *= slowness;
  double lowest = 0;
  double first = 0;
  double best = 0;
  int run = 0;
  int patience = 0;
  for (int count = 1;; ++count) {
    const ContactResidual residual = for_each_group([&](auto& group) { return relax_contacts(group, pass); });
    if (!(set.summary.coupled || spins_) || !(residual.worst > least * least)) return true;
    if (residual.sum < best / 2 || count == 1)
      std::tie(best, patience) = std::pair(residual.sum, count + slowness * tuning::patient_passes);
    if (count >= std::min(most, residual.weighted > 1 ? std::max(patience, affordable_) : affordable_))
      return residual.weighted <= 1;
    if (count == 1) first = residual.sum;
    if (set.separate || count == 1) continue;
    // Many contacts or joints on one light body can make the passes spiral, and momentum would then feed that.
    if (set.joint_batches() + set.rigid.work() > 0 && residual.sum > tuning::restart_growth * first) {
      pass.momentum.reset();
      first = 0;
      continue;
    }

    if (run == 0 || residual.sum > tuning::restart_growth * lowest) std::tie(run, lowest) = std::pair(0, residual.sum);
    lowest = std::min(lowest, residual.sum);
    const float momentum = static_cast<float>(run) / static_cast<float>(run + 3);
    ++run;
    pass.momentum = momentum;
    const auto go_on = [&](Field& field, Field& previous) {
      previous.resize(field.size());
      for_each_particle([&, now = field.data(), before = previous.data()](std::size_t i) {
        const Four last = four(now[i]);
        if (momentum > 0) now[i] = entry(last + momentum * (last - four(before[i])));
        before[i] = entry(last);
      });
    };
    go_on(pass.field, previous_);
    if (pass.grains != nullptr) go_on(turn_, previous_turn_);
  }
}

bool ContactSolver::iterate_fully(Field& field, bool on_spare) {
  const bool converged =
      iterate({field, on_spare, set.anisotropy, step_.h, true, std::nullopt, spins_ ? &grains_ : nullptr},
              set.separate ? tuning::patient_passes : tuning::most_contact_passes);
  if (spins_ && !on_spare) solved_turn_ = turn_;
  return converged;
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
  // Twice what gravity adds in a step, so that what rests never hops.
  const ImpactPass pass{flight_,
                        displacement,
                        kick_,
                        fall,
                        2 * glm::length(fall),
                        set.anisotropy,
                        h,
                        spins_ ? &grains_ : nullptr,
                        step_.records_impacts};
  const auto any_bounced = [&] {
    return for_each_group([&](auto& group) {
             return ContactResidual{.sum = resolve_impacts(group, pass) ? 1.0 : 0};
           }).sum > 0;
  };
  for (int count = 0; count < tuning::most_contact_passes && any_bounced(); ++count) {
    kicked_ = true;
    if (!set.summary.coupled) break;
  }
  if (spins_) free_turn_ = turn_;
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
  start_with_grains(ContactStage::whole, flight_);
  const bool converged = iterate_fully(flight_, false);
  for_each_particle(
      [&](std::size_t i) { velocity[i] = entry(four(velocity[i]) + (four(flight_[i]) - four(before_[i])) / h); });
  start_with_grains(ContactStage::displacement, displacement, step_.position_weight);
  iterate_fully(displacement, true);
  return converged;
}

void ContactSolver::begin(const ContactStep& step, Field& displacement) {
  step_ = step;
  kicked_ = false;
  fading_ = 1;
  begin_grains();
  if (set.batches() + set.joint_batches() == 0) return;
  const InStage stage(FrameStage::contact_solve);
  const double affordable = step.effort * std::sqrt(set.summary.mass_ratio) * tuning::contact_work_rate * step.h /
                            static_cast<double>(set.batches() + set.joint_batches());
  affordable_ = static_cast<int>(
      std::clamp<double>(affordable, set.rigid.manifolds.empty() ? 1 : 2, tuning::most_contact_passes));
  if (set.separate) affordable_ = tuning::patient_passes;
  before_.resize(displacement.size());
  for_each_particle([&](std::size_t i) { before_[i] = displacement[i]; });
  if (set.summary.bounces) bounce(displacement);
}

void ContactSolver::add_manifold_moves(Field& field) { begin_stage(set.rigid.manifolds, {ContactStage::whole, field}); }

void ContactSolver::solve(Field& displacement, Field& velocity, bool applied) {
  if (set.batches() + set.joint_batches() == 0) return;
  const InStage stage(FrameStage::contact_solve);
  bool converged = false;
  if (step_.position_weight == 1) {
    if (applied) {
      for_each_particle([&](std::size_t i) { before_[i] = displacement[i]; });
      if (spins_) start_with_grains(ContactStage::whole, flight_ = displacement);
      begin_stage(set.joints, {ContactStage::whole, displacement});
      begin_stage(set.lengths, {ContactStage::whole, displacement});
    } else {
      start_with_grains(ContactStage::whole, displacement);
    }
    converged = iterate_fully(displacement, false);
    for_each_particle([&, rate = 1 / step_.h](std::size_t i) {
      const Four change = four(displacement[i]) - four(before_[i]);
      velocity[i] = entry(four(velocity[i]) + rate * (kicked_ ? change + four(kick_[i]) : change));
    });
  } else {
    converged = solve_velocity_apart(displacement, velocity);
  }
  if (kicked_) for_each_particle([&](std::size_t i) { kick_[i] = glm::vec4(0); });
  // What is squeezed has no solution, and its forces would grow without end.
  if (!converged) start({ContactStage::fade, displacement, fading_ = 0.5F});
}

void ContactSolver::correct(Field& displacement) {
  if (!set.summary.overlaps || set.batches() + set.joint_batches() == 0) return;
  const InStage stage(FrameStage::contact_solve);
  start({ContactStage::correction, displacement});
  iterate({displacement, true, nullptr, step_.h, false}, tuning::most_contact_passes);
}

}  // namespace wobble
