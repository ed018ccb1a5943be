// The pressure, viscosity and surface tension of an island's liquids, by smoothed particle hydrodynamics. It holds only
// scratch.
#pragma once

#include "sim/integrators/substep.h"
#include "sim/liquid/drops.h"
#include "sim/liquid/gaps.h"
#include "sim/liquid/rates.h"

namespace wobble {

class LiquidSolver final : public LiquidForces {
 public:
  void begin_frame(const Model& model, const State& state);
  void begin_substep(const Substep& s, std::span<const PlacedCollider> colliders);
  // Tells the substep's meter what the walls bore, and the pressures.
  void meter(const Substep& s) const;
  // Leaves the last pressures in the state.
  void end_frame(const Substep& s, State& state) const;

  void add_forces(const Substep& s, const Field& offset, const Field& speed, float elapsed,
                  Field& acceleration) override;
  void add_projection(const Substep& s, Field& acceleration) override;
  const Aligned<float>& marks() const override { return marks_; }

 private:
  // move(row) is in m, up to the place where the forces are evaluated. They take their directions `lead` of the way
  // there.
  template <class Move>
  void gather(const Substep& s, const Move& move, const Field& speed, float fraction, float lead);
  template <class Move>
  bool lists_hold(const Substep& s, const Move& move) const;
  void take_materials(const Substep& s);

  // Each adds its moves to the total. With one stage it is a plain force; a projection also carries the points along.
  void add_viscosity(const Substep& s, bool projects);
  void add_tension(const Substep& s, bool projects);
  void add_pressure(const Substep& s, bool projects);
  void add_moves(const Substep& s, bool projects);
  void add_total(const Substep& s, Field& acceleration);

  template <class Task>
  void for_each_chunk(const Substep& s, const Task& task);
  Workers& workers(const Substep& s) const;
  // Sets the moves that the walls' reactions give the rigid bodies.
  void sum_reactions(const Substep& s, bool of_pressure = false);

  LiquidRates rates_;
  float support_ = 0;  // m
  std::span<const PlacedCollider> colliders_;
  Aligned<float> marks_;
  std::vector<Index> members_, rows_;  // The liquid's rows, as they come and sorted.
  std::size_t known_ = 0;              // The rows that have been looked at.
  bool listed_ = false;
  bool projected_ = false;  // in this substep
  Field unsorted_, listed_at_, total_;
  Neighbours neighbours_;
  Drops drops_;
  bool knows_drops_ = false;  // They are found once a frame.
  LiquidFields fields_;
  std::vector<Aligned<Wall>> walls_;  // By chunk.
  std::vector<float> loads_;
  // By rigid body.
  std::vector<Wetting> wettings_;
  std::vector<std::optional<Gaps>> gaps_;  // They are found once a frame, when it is wet.
  // With a meter, these go on with the bare reactions of each rigid body, and then of each collider.
  std::vector<RigidMove> rigid_paths_, rigid_velocities_, rigid_spares_, rigid_moves_, rigid_totals_;
  std::vector<RigidMove> metered_;  // Those, summed over the substep's evaluations.
  int evaluations_ = 0;
};

}  // namespace wobble
