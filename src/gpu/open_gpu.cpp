#include "gpu/open_gpu.h"

#include "gpu/coverage.h"
#include "gpu/frame_stepper.h"
#include "gpu/software_driver.h"

namespace wobble {
namespace {

class Gpu final : public Device {
 public:
  std::string name() const override { return compute_->name(); }
  bool in_software() const override { return is_software_driver(name()); }
  std::string_view obstacle(const Model& island) const override { return gpu::obstacle_in(island); }
  std::unique_ptr<DeviceStepper> make_stepper() override { return gpu::make_frame_stepper(compute_); }

 private:
  std::shared_ptr<gpu::Compute> compute_ = gpu::Compute::shared();
};

}  // namespace

std::shared_ptr<Device> open_gpu() { return std::make_shared<Gpu>(); }

}  // namespace wobble
