// The operations of a substep, for a device with a memory of its own. The integrators themselves run on the processor.
//
// An array stands for the device's copy of it. That is made when the array is first read in a frame, and from then on
// the array itself is out of date, unless it is read back when the frame ends.
#pragma once

#include "sim/batching/chains.h"
#include "sim/kernels/block_descent.h"
#include "sim/kernels/pointwise.h"
#include "sim/kernels/projection.h"

namespace wobble {

// All that vbd does between its prediction and its new velocity.
struct DeviceDescent {
  std::span<const Material> materials;  // by set
  std::span<const Drive> drives;        // by set
  std::span<const Range> free_bodies;   // The rows of each that keeps its momentum.
  Field& last_velocity;
  DescentSums& sums;  // Set when the frame ends.
};

class DeviceKernels {
 public:
  DeviceKernels() = default;
  virtual ~DeviceKernels() = default;
  DeviceKernels(const DeviceKernels&) = delete;
  DeviceKernels& operator=(const DeviceKernels&) = delete;

  virtual void read_back(Field& field) = 0;
  virtual void read_back(std::span<float> array) = 0;
  virtual void clear(std::span<float> array) = 0;

  // As in Substep.
  virtual void assign(Field& result, const FieldSum& sum) = 0;
  virtual void acceleration(Field& result, const Field& offset, const Field& speed, float elapsed) = 0;
  virtual void outer_acceleration(Field& result, const Field& offset, const Field& speed, float elapsed,
                                  float implicit_step) = 0;

  // These work on the substep's displacement, as the kernels of the same names do. A run is a whole set.
  virtual void project_compliant(const ElementRun& run, const CompliantPass& pass) = 0;
  virtual void project_chains(const ChainSet& chains, const CompliantPass& pass) = 0;
  virtual void project_by_strength(const ElementRun& run, const StrengthPass& pass) = 0;
  // Adds the vectors to the displacement, and leaves them zero. The fourth numbers stay.
  virtual void pour(Field& from) = 0;
  virtual void descend(const DeviceDescent& descent) = 0;
  // Copies the entries of the emitted particles, those of a liquid times a factor.
  virtual void copy_emitted(const Field& from, float liquid_factor, Field& to) = 0;
};

}  // namespace wobble
