// Checks many ordinary scenes: wobble_survey FIRST_SEED COUNT [PATH=VALUE]... It lists those that do not hold, and
// prints the scene itself if there is only one.
#include <array>
#include <mutex>

#include "support/ordinary_scenes.h"

int main(int count, char** arguments) {
  using namespace wobble::test;
  if (count < 3) {
    fmt::print(stderr, "usage: wobble_survey FIRST_SEED COUNT [PATH=VALUE]...\n");
    return 2;
  }
  const std::uint64_t first = std::stoull(arguments[1]);
  const std::size_t scenes = std::stoull(arguments[2]);
  const Assignments settings(arguments + 3, arguments + count);
  if (scenes == 1) fmt::print("{}\n", ordinary_scene(first).bodies);

  struct Property {
    const char* name;
    Verdict (*check)(const OrdinaryScene&, const Assignments&);
    int hold = 0, warned = 0, silent = 0;
    double substeps = 0;
  };
  std::array properties{Property{"Gains no energy", energy_gain}, Property{"Keeps its momentum", momentum_drift},
                        Property{"Rests in the converged shape", rest_shape_error}};
  std::mutex mutex;
  wobble::Workers(0).for_each_uneven(scenes, [&](std::size_t index) {
    for (Property& property : properties) {
      const Verdict verdict = property.check(ordinary_scene(first + index), settings);
      const std::scoped_lock lock(mutex);
      ++(verdict.error <= 1 ? property.hold : verdict.warning.empty() ? property.silent : property.warned);
      property.substeps += verdict.substeps / static_cast<double>(scenes);
      if (verdict.error > 1 || scenes == 1)
        fmt::print("seed {}: {}: {:.3g} of the allowed error at {:.0f} substeps. {}\n", first + index, property.name,
                   verdict.error, verdict.substeps, verdict.warning);
    }
  });
  fmt::print(
      "\n| Property | Holds | Misses and says so | Misses silently | Mean substeps |\n|---|---:|---:|---:|---:|\n");
  bool silent = false;
  for (const Property& property : properties) {
    fmt::print("| {} | {} | {} | {} | {:.0f} |\n", property.name, property.hold, property.warned, property.silent,
               property.substeps);
    silent = silent || property.silent > 0;
  }
  return silent ? 1 : 0;
}
