// What an integrator works with, and the operations that its formula is written in.
#pragma once

#include "sim/forces/load_meter.h"
#include "sim/forces/rigid_states.h"
#include "sim/forces/surroundings.h"
#include "sim/integrators/device_kernels.h"
#include "sim/integrators/solve_report.h"
#include "sim/kernels/plastic_rest.h"
#include "sim/kernels/pointwise.h"
#include "sim/rows/grab_rows.h"
#include "sim/rows/posture.h"

namespace wobble {

class ContactSolver;
struct Substep;

// The joints, the limits on length and the contacts, for an integrator that solves rows itself.
class RowFinder {
 public:
  RowFinder() = default;
  virtual ~RowFinder() = default;
  RowFinder(const RowFinder&) = delete;
  RowFinder& operator=(const RowFinder&) = delete;

  // Joints and limits are no linear function of the displacement. The first lists them at the start, with their goals
  // and their last forces, and the second writes them again. The third returns whether a joint broke, and the substep
  // must be redone.
  virtual void list_curved(const Posture& start, Rows& rows) const = 0;
  virtual void write_curved(const Posture& now, Rows& rows) const = 0;
  virtual bool keep_curved(const Substep& s, std::span<const Row> rows) = 0;

  // Adds those along the displacement as it stands. Their forces must be kept before it is called again.
  virtual void list_contacts(const Substep& s, Rows& rows) = 0;
  virtual void keep_contacts(const Substep& s, std::span<const Row> rows) = 0;
  // Tells the substep's meter the forces of those rows.
  virtual void meter_rows(const Substep& s, std::span<const Row> curved, std::span<const Row> contacts) = 0;

  // For an integrator that leaves the rest to the sweeps. Its displacement must have the contacts' forces in it.
  virtual ContactSolver& take_contacts(const Substep& s) = 0;
};

// The forces within a liquid, and between it and the rigid bodies.
class LiquidForces {
 public:
  LiquidForces() = default;
  virtual ~LiquidForces() = default;
  LiquidForces(const LiquidForces&) = delete;
  LiquidForces& operator=(const LiquidForces&) = delete;

  // As Substep::acceleration. The liquid is weakly compressible.
  virtual void add_forces(const Substep& substep, const Field& offset, const Field& speed, float elapsed,
                          Field& acceleration) = 0;
  // Adds what keeps it from being compressed at the end of the substep, were it to go on with this acceleration.
  virtual void add_projection(const Substep& substep, Field& acceleration) = 0;
  // 1 for each of its particles, and 0 for the others.
  virtual const Aligned<float>& marks() const = 0;
};

// Positions stay as they were until the substep ends. An integrator only gives the displacement and the new velocity,
// because a small displacement would be lost in a position's rounding.
struct Substep {
  const Model& model;
  const Particles& particles;
  double time;  // s, at the start
  float h;      // s
  const Field& velocity;
  const Field& zero;
  Field& displacement;
  Field& next_velocity;
  std::optional<GrabSpring> grab;  // An integrator that takes it as a force clears it.
  SolveReport& report;
  Workers& workers;
  Surroundings& surroundings;
  const RigidStates& rigids;
  const PlasticRest& plastic_rest;
  RowFinder* rows = nullptr;        // Null on a device.
  LiquidForces* liquid = nullptr;   // If there is one.
  DeviceKernels* device = nullptr;  // If the fields are there, and not in memory.
  int substeps_left = 1;            // in the frame, with this one
  LoadMeter* meter = nullptr;       // If a probe reads a force here.

  bool ends_frame() const { return substeps_left == 1; }
  double frame_substeps() const { return std::round(1 / (h * model.solver.frame_rate)); }
  // For an error that goes with h², and is so many times what the normal quality tolerates.
  double substeps_for(double error) const {
    return frame_substeps() * std::sqrt(error / tolerance_factor(model.solver.quality));
  }
  Posture start() const { return {model, particles, rigids, h, 0}; }

  void assign(Field& result, const FieldSum& sum) const;
  void clear(std::span<float> array) const;

  // Says that this is needed after the frame's last step, to measure the error or to be kept.
  void read_back(auto& array) const {
    if (device != nullptr && ends_frame()) device->read_back(array);
  }

  // A pass over some elements, which corrects the displacement.
  void project(const ElementRun& run, CompliantPass pass) const;
  void project(const ElementRun& run, StrengthPass pass) const;

  // From every force, with the particles moved by `offset` and going at `speed`, `elapsed` seconds into the substep.
  void acceleration(Field& result, const Field& offset, const Field& speed, float elapsed) const;

  // From gravity and the scene's forces, with their drag taken implicitly, and from the projection of a liquid.
  void outer_acceleration(Field& result, const Field& offset, const Field& speed, float elapsed,
                          float implicit_step) const;
  void outer_acceleration(Field& result) const { outer_acceleration(result, zero, velocity, 0, h); }

  // Sets the displacement to h v + h² × the outer acceleration.
  void predict() const;

  // Sets the new velocity to displacement / h.
  void derive_velocity() const { assign(next_velocity, 1 / h * displacement); }

  // Turns forces into accelerations, in place, and adds gravity.
  void accelerate(Field& force, float implicit_step) const;

  double dot(const Field& a, const Field& b) const;

  template <class Task>
  void for_each_chunk(const Task& task) const {
    model.topology->schedule.for_each_chunk(workers, particles.count, [&](std::size_t, Range range) { task(range); });
  }

  // Calls task(run) on all elements in colour order, as they are `elapsed` seconds into the substep.
  template <class Task>
  void for_each_run_of_any_stiffness(float elapsed, const Task& task) const {
    const Topology& topology = *model.topology;
    if (device != nullptr) {
      for (const ElementSet& set : topology.sets) task(model.run_of(set, time + elapsed));
      return;
    }
    for (const Schedule::Phase& phase : topology.schedule.phases) {
      workers.for_each(phase.size(), [&](std::size_t index) {
        for (const Schedule::Run& run : phase[index])
          task(plastic_rest.run_of(model, topology.sets[run.set], run.batches, time + elapsed));
      });
    }
  }

  // In colour order, for those that have a stiffness.
  template <class Task>
  void for_each_run(float elapsed, const Task& task) const {
    for_each_run_of_any_stiffness(elapsed, [&](const ElementRun& run) {
      if (run.material.stiffness > 0) task(run);
    });
  }
};

}  // namespace wobble
