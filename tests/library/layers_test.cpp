// Includes run one way, between the folders of src and between those of src/sim.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>

namespace wobble::test {
namespace {

// Each may include only itself and those before it. docs/architecture.md has the same order.
constexpr std::array<std::string_view, 35> layers{"sim/core/",
                                                  "sim/simd/",
                                                  "sim/elements/",
                                                  "sim/batching/",
                                                  "sim/collision/shapes/",
                                                  "sim/model/",
                                                  "sim/state/",
                                                  "sim/kernels/",
                                                  "sim/forces/",
                                                  "sim/rows/",
                                                  "sim/newton/",
                                                  "sim/collision/solver/",
                                                  "sim/integrators/",
                                                  "sim/constraints/",
                                                  "sim/collision/narrowphase/",
                                                  "sim/collision/broadphase/",
                                                  "sim/collision/detection/",
                                                  "sim/collision/continuous/",
                                                  "sim/collision/contacts.",
                                                  "sim/liquid/",
                                                  "sim/emitters/",
                                                  "sim/tearing/",
                                                  "sim/diagnostics/",
                                                  "sim/probes/",
                                                  "sim/stepping/",
                                                  "sim/simulator.",
                                                  "sim/statics/",
                                                  "gpu/",
                                                  "scene/",
                                                  "io/",
                                                  "lab/",
                                                  "api/",
                                                  "render/",
                                                  "app/",
                                                  "cli/"};

std::size_t layer_of(std::string_view path) {
  return std::ranges::find_if(layers, [&](std::string_view layer) { return path.starts_with(layer); }) - layers.begin();
}

TEST(Layers, IncludesRunOneWay) {
  const std::filesystem::path sources = WOBBLE_SOURCE_DIR "/src";
  constexpr std::string_view directive = "#include \"";
  int includes = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(sources)) {
    if (entry.path().extension() != ".h" && entry.path().extension() != ".cpp") continue;
    const std::string name = entry.path().lexically_relative(sources).generic_string();
    ASSERT_LT(layer_of(name), layers.size()) << name << " is in no layer";
    std::ifstream file(entry.path());
    for (std::string line; std::getline(file, line);) {
      if (!line.starts_with(directive) || line.substr(directive.size()).starts_with("wobble/")) continue;
      EXPECT_LE(layer_of(line.substr(directive.size())), layer_of(name)) << name << ": " << line;
      ++includes;
    }
  }
  EXPECT_GT(includes, 100);
}

}  // namespace
}  // namespace wobble::test
