#include "sim/collision/contacts.h"

#include <utility>

#include "sim/collision/detection/collider_sweep.h"
#include "sim/collision/detection/contact_meter.h"
#include "sim/collision/solver/contact_list.h"
#include "sim/collision/solver/contact_rows.h"
#include "sim/collision/solver/length_kernels.h"
#include "sim/core/stages.h"
#include "sim/integrators/integrator.h"

namespace wobble {

void Contacts::begin_frame(const Model& model, State& state, const PlasticRest& plastic_rest, double time, float h,
                           ExpressionCache& expressions) {
  const InStage stage(FrameStage::detection);
  with_surfaces_ = has_surface_contact(model);
  cache_.load(state.contacts);
  solver_.set.rolls = model.has_grains();
  joints_.begin_frame(model, state);
  lengths_.begin_frame(model, state, plastic_rest, h, cache_, solver_.set.lengths);
  search_.glued = joints_.glued();
  manifolds_.begin_frame(model, cache_);
  rigid_soft_.begin_frame();
  spheres_.begin_frame(model);
  colliders_.prepare_meshes(model, state.particles, time, expressions);
  search_.begin_frame();
  old_depth_ = std::numeric_limits<float>::infinity();
  overlap_growth_ = 0;
  const InStage untangling(FrameStage::crossing_check);
  untangler_.begin_frame(model, state.particles);
}

void Contacts::end_frame(const Model& model, State& state) const {
  state.contacts.clear();
  for (std::size_t kind = 0; kind < contact_kinds; ++kind)
    list_forces(solver_.set, static_cast<ContactKind>(kind), state.contacts);
  joints_.end_frame(model, state);
}

void Contacts::begin_substep(const Substep& s, Particles& particles) {
  taken_ = false;
  untangler_.pull(s.h, particles);
}

void Contacts::find_surfaces(const Substep& s) {
  ContactSet& set = solver_.set;
  if (!with_surfaces_) return surfaces_.clear(set);
  if (search_.begin_substep(s, colliders_.placed(), untangler_.passing()) && surfaces_.update(s, search_, set)) return;
  search_.find(s);
  surfaces_.find(s, search_, cache_, set);
}

void Contacts::detect(const Substep& s) {
  ContactSet& set = solver_.set;
  set.summary = {};
  for (const ContactKind kind : {ContactKind::rigid_soft, ContactKind::collider}) cache_.keep(set, kind);
  spheres_.find(s, cache_, set);
  find_surfaces(s);
  manifolds_.find(s, colliders_, joints_, set);
  rigid_soft_.find(s, joints_, cache_, set);
  set.separate = s.model.topology->start.count == 0 && s.particles.spin.empty() && set.pair_batches() == 0;
  colliders_.find(s, cache_, set);
}

void Contacts::begin_solve(const Substep& s) {
  joints_.find(s, colliders_.placed(), solver_.set);
  if (LengthBatches& lengths = solver_.set.lengths; !lengths.empty())
    solver_.set.summary.include(
        {.coupled = true, .overlaps = set_goals(lengths, s.particles.position, correction_deceleration(s.model), s.h)});
  const Solver& settings = s.model.solver;
  if (s.meter != nullptr && solver_.set.summary.bounces) clear_spare_forces(solver_.set);
  solver_.begin({&s.model, &s.particles, &s.workers, s.h, settings.integrator->position_weight,
                 static_cast<float>(1 / tolerance_factor(settings.quality)), s.meter != nullptr},
                s.displacement);
  if (s.meter != nullptr && solver_.has_bounced()) ContactMeter(s, search_.points).add(solver_.set, true);
}

ContactSolver& Contacts::take_contacts(const Substep& s) {
  const InStage stage(FrameStage::detection);
  taken_ = true;
  detect(s);
  begin_solve(s);
  return solver_;
}

// What is struck goes where no search has looked. If it meets more there, the solve is taken again with that.
void Contacts::solve(const Substep& s) {
  const InStage stage(FrameStage::detection);
  const bool checks = !taken_ && !s.rigids.all().empty();
  if (!taken_) detect(s);
  if (checks) std::tie(free_displacement_, free_velocity_) = std::tie(s.displacement, s.next_velocity);
  if (checks && s.meter != nullptr) free_loads_ = s.meter->loads;
  for (int round = 1;; ++round) {
    if (!taken_) begin_solve(s);
    solver_.solve(s.displacement, s.next_velocity, taken_);
    if (!checks || round == tuning::patient_passes || !manifolds_.add_missed(s, colliders_, joints_, solver_.set))
      break;
    std::tie(s.displacement, s.next_velocity) = std::tie(free_displacement_, free_velocity_);
    if (s.meter != nullptr) s.meter->loads = free_loads_;
  }
  if (s.meter != nullptr) ContactMeter(s, search_.points, 1 / solver_.fading()).add(solver_.set, false);
  solver_.correct(s.displacement);
  joints_.remember(s, colliders(), solver_.set.joints, solver_.fading());
  rigid_soft_.finish_solve(s);
}

void Contacts::list_curved(const Posture& start, Rows& rows) const {
  joints_.list_rows(start, colliders(), rows);
  lengths_.list_rows(start, solver_.set.lengths, rows);
}

void Contacts::write_curved(const Posture& now, Rows& rows) const {
  joints_.write_rows(now, colliders(), rows);
  lengths_.write_rows(now, rows);
}

bool Contacts::keep_curved(const Substep& s, std::span<const Row> rows) {
  const auto lengths = std::ranges::find(rows, RowKind::length_limit, &Row::kind);
  lengths_.keep_forces({lengths, rows.end()}, solver_.set.lengths);
  return joints_.keep_forces(s, {rows.begin(), lengths});
}

void Contacts::list_contacts(const Substep& s, Rows& rows) {
  const InStage stage(FrameStage::detection);
  taken_ = true;
  // These steps are long, so a search among surfaces serves just one.
  search_.end_interval();
  detect(s);
  wobble::list_contacts(solver_.set, s.model, s.particles, s.h, true, listed_);
  add_contact_rows(listed_, solver_.set.anisotropy, s.model, s.particles, s.displacement, s.h, rows);
}

void Contacts::keep_contacts(const Substep& s, std::span<const Row> rows) {
  keep_contact_forces(rows, listed_);
  keep_forces(listed_, solver_.set);
  rigid_soft_.finish_solve(s);
}

void Contacts::meter_rows(const Substep& s, std::span<const Row> curved, std::span<const Row> contacts) {
  const ContactMeter meter(s, search_.points);
  const auto lengths = std::ranges::find(curved, RowKind::length_limit, &Row::kind);
  joints_.meter_rows(s, colliders(), {curved.begin(), lengths});
  for (const Row& row : std::span(lengths, curved.end()))
    meter.add_pull(row.terms()[0].node, row.terms()[1].node, row.force * row.direction);
  keep_contact_forces(contacts, listed_);
  for (const Contact& contact : listed_) meter.add(contact);
}

void Contacts::finish_substep(const Substep& s) {
  const InStage stage(FrameStage::detection);
  if (s.ends_frame()) assert_invariants(solver_.set);
  // Overlap comes from what a solve has left, and from the curve of a path that it took as straight.
  const float depth = solver_.set.summary.depth;
  const float left = manifolds_.finish_substep(s, solver_.set);
  overlap_growth_ = std::max({overlap_growth_, depth - old_depth_, left - depth});
  old_depth_ = std::max(std::min(depth, left), rigid_soft_.depth());

  const InStage checking(FrameStage::crossing_check);
  // What was clear of the colliders and has kept its path is still clear.
  if (taken_ || solver_.set.pair_batches() > 0 || solver_.set.joint_batches() > 0) {
    if (!colliders().empty()) s.for_each_chunk([&](Range range) { stop_short(s, colliders(), range); });
  } else {
    for (const ContactGroup& chunk : solver_.set.chunks) {
      Index done = 0;
      for (const ColliderBatch& batch : chunk.colliders) {
        if (batch.first >= done) stop_short(s, colliders(), {batch.first, done = batch.first + batch_width});
      }
    }
  }
  if (with_surfaces_) continuous_.prevent_crossing(s, search_);
}

}  // namespace wobble
