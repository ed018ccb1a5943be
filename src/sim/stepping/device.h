// Something other than the processor that can take an island through the substeps of a frame.
#pragma once

#include <memory>
#include <string>

#include "sim/stepping/frame_report.h"
#include "sim/stepping/substepper.h"

namespace wobble {

struct DeviceOutcome {
  SubstepReport report;
  std::string_view obstacle;  // If the frame met one. The state is then as it was.
  DeviceTraffic traffic;
};

// Like a Substepper, it holds only scratch.
class DeviceStepper {
 public:
  DeviceStepper() = default;
  virtual ~DeviceStepper() = default;
  DeviceStepper(const DeviceStepper&) = delete;
  DeviceStepper& operator=(const DeviceStepper&) = delete;

  // As Substepper's. Throws DeviceError, and then the state is as it was.
  virtual DeviceOutcome run_frame(const Model& model, State& state, const StepPlan& plan, Workers& workers) = 0;
};

// Any thread may use it.
class Device {
 public:
  Device() = default;
  virtual ~Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;

  virtual std::string name() const = 0;
  virtual bool in_software() const = 0;
  // What keeps an island on the processor, to follow "because". Empty if nothing does.
  virtual std::string_view obstacle(const Model& island) const = 0;
  virtual std::unique_ptr<DeviceStepper> make_stepper() = 0;
};

}  // namespace wobble
