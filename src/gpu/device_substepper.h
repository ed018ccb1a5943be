// The substeps of a frame as dispatches, in the order of sim/stepping/substepper.cpp. It works on the context's thread.
#pragma once

#include "gpu/device_constraints.h"
#include "gpu/device_contacts.h"
#include "gpu/device_descent.h"
#include "gpu/device_forces.h"
#include "gpu/device_liquid.h"

namespace wobble::gpu {

class DeviceSubstepper final : public DeviceKernels {
 public:
  explicit DeviceSubstepper(Compute& compute) : island(compute) {}

  void load(const Substep& s, const State& state, const Particles& newborn);
  // All but committing the motion. `born` counts the rows that take part.
  void substep(Substep& s, const State& state, Integrator& integrator, int number, std::size_t born,
               ExpressionCache& expressions);
  void commit();
  // Asks for what the state needs, and for the last motion too if that has not been committed.
  void fetch(State& state, bool committed);

  void read_back(Field& field) override;
  void read_back(std::span<float> array) override;
  void clear(std::span<float> array) override;
  void assign(Field& result, const FieldSum& sum) override;
  void acceleration(Field& result, const Field& offset, const Field& speed, float elapsed) override;
  void outer_acceleration(Field& result, const Field& offset, const Field& speed, float elapsed,
                          float implicit_step) override;
  void project_compliant(const ElementRun& run, const CompliantPass& pass) override {
    elements.project_compliant(run, pass);
  }
  void project_chains(const ChainSet& chains, const CompliantPass& pass) override {
    elements.project_chains(chains, pass);
  }
  void project_by_strength(const ElementRun& run, const StrengthPass& pass) override {
    elements.project_by_strength(run, pass);
  }
  void pour(Field& from) override;
  void descend(const DeviceDescent& step) override { descent.descend(step); }
  void copy_emitted(const Field& from, float liquid_factor, Field& to) override;

  DeviceIsland island;
  DeviceTopology topology;
  DeviceColliders colliders{island};
  ElementPasses elements{island, topology};
  DeviceForces forces{island, topology};
  DeviceConstraints constraints{island, topology, elements};
  DeviceContacts contacts{island, topology, colliders};
  DescentPasses descent{island, topology};
  DeviceLiquid liquid{island, colliders};

 private:
  float decay_ = 1;  // of half a substep
  bool with_liquid_ = false;
};

}  // namespace wobble::gpu
