// Vertex block descent on the device, with a dispatch for each colour of particles.
#pragma once

#include "gpu/device_topology.h"
#include "sim/integrators/device_kernels.h"

namespace wobble::gpu {

class DescentPasses {
 public:
  DescentPasses(DeviceIsland& island, const DeviceTopology& topology) : island_(island), topology_(topology) {}

  void descend(const DeviceDescent& descent);

 private:
  void load_vertices();
  void load_sets(const DeviceDescent& descent);
  void iterate(DescentSums& sums);
  void keep_momentum(Range rows);
  // Adds up terms of so many vectors.
  void reduce(const char* kernel, std::size_t parts, Range range, Buffer& totals);
  void copy(const Buffer& from, Buffer& to);

  DeviceIsland& island_;
  const DeviceTopology& topology_;
  std::shared_ptr<const Topology> loaded_;
  std::vector<Range> colours_;  // of vertices
  std::uint32_t kinds_ = 0;
  std::vector<Range> free_bodies_;  // Those that have no pin.
  Buffer vertices_, incidences_, sets_, inertial_, terms_, partial_, totals_, last_totals_;
  std::array<Buffer, 2> earlier_;  // The displacement before the last two passes.
};

}  // namespace wobble::gpu
