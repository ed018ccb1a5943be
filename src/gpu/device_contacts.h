// Contact through a frame on the device, as in sim/collision/contacts.h.
#pragma once

#include "gpu/device_balls.h"
#include "gpu/device_colliders.h"
#include "gpu/device_topology.h"

namespace wobble::gpu {

class DeviceContacts {
 public:
  DeviceContacts(DeviceIsland& island, const DeviceTopology& topology, const DeviceColliders& colliders)
      : balls(island), island_(island), topology_(topology), colliders_(colliders) {}

  void load(const State& state, float spin_decay);
  void begin_substep();

  // After the integrator, the grab and the limits.
  void finish_substep();
  // The impulses are added to the state's contacts.
  void fetch(State& state);

  DeviceBalls balls;

 private:
  void load_touches(const State& state);
  void measure_bodies();
  void meet_features();
  Kernel kernel(const char* name, bool measures) const {
    return {"collide.comp", name + defines_ + (measures ? colliders_.shapes() : "")};
  }
  std::size_t kept_rows() const { return touch::impulses + 2 * colliders_.slots(); }

  DeviceIsland& island_;
  const DeviceTopology& topology_;
  const DeviceColliders& colliders_;
  std::string defines_;
  bool with_balls_ = false, with_colliders_ = false, with_headings_ = false;
  bool stores_ = false;  // There is an array of touches.
  Buffer touches_;
  std::shared_ptr<const Topology> measured_;
  std::vector<float> coarseness_;  // m, of each of its bodies
};

}  // namespace wobble::gpu
