#include "sim/stepping/island_words.h"

#include <fmt/format.h>

namespace wobble {

std::string island_name(const Model& model, Source first, std::size_t sources) {
  const std::string& name = model.sources[first].name;
  return sources > 1 ? fmt::format("{} and {} more", name, sources - 1) : name;
}

std::string where_it_runs(const Model& model, const DeviceReport::Island& island) {
  const std::size_t others = island.sources.size() - 1;
  const std::string name = fmt::format("{:?}{}", model.sources[island.sources[0]].name,
                                       others > 0 ? fmt::format(", with {} more,", others) : "");
  return island.obstacle.empty() ? name + " runs on the GPU"
                                 : fmt::format("{} stays on the processor, because {}", name, island.obstacle);
}

std::string which_device(const DeviceReport& report) {
  return fmt::format(
      "the GPU is {}{}", report.name,
      report.in_software ? ", a software driver and no graphics card, so the device cpu is much faster" : "");
}

}  // namespace wobble
