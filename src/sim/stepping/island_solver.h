// Takes one island through one frame, and takes it again if the step turns out too long.
#pragma once

#include "sim/stepping/device.h"
#include "sim/stepping/free_flight.h"
#include "sim/stepping/self_contact_watch.h"
#include "sim/stepping/sleep.h"
#include "sim/stepping/step_control.h"
#include "sim/stepping/thread_choice.h"

namespace wobble {

class IslandSolver {
 public:
  IslandSolver(const Model& whole, std::span<const Source> sources) : island(whole, sources) {}

  // Takes what a frame needs of the whole, once the island has its contents. It chooses the method and the device, and
  // sees whether the island stays asleep. Null stands for the processor. Each emitter may add `room` particles.
  void load(const Model& whole_model, const State& whole, Device* device, std::size_t room);
  bool on_device() const { return device_ != nullptr && obstacle.empty(); }

  // Leaves the result in the island.
  void advance(const Model& whole_model, const State& whole, Workers& workers);
  // For an island that is the whole scene and has no elements, so that no frame is ever redone.
  void advance_in_place(State& whole, Workers& workers);

  Island island;
  MethodChoice method;
  bool asleep = false;
  FrameReport report;  // Its sources and particles are numbered within the island.
  IslandProfile profile;
  ThreadChoice thread_choice;
  std::string_view obstacle;  // What has kept this frame off the device.
  DeviceTraffic traffic;

 private:
  void refresh(const Model& whole_model, const State& whole);
  std::unique_ptr<Substepper>& stepper();
  std::optional<SubstepReport> run_on_device(State& state, Workers& workers);
  SubstepReport run_frame(State& state, Workers& workers);

  Device* device_ = nullptr;
  std::unique_ptr<DeviceStepper> device_stepper_;
  StepPlanner planner_;
  std::unique_ptr<Substepper> stepper_;
  FreeFlight flight_;
  StepControl control_;
  SleepWatch sleep_;
  SelfContactWatch self_contact_;
};

}  // namespace wobble
