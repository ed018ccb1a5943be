// --device, and the shaders before a validator that is stricter than a driver.
#include <regex>
#include <set>

#include "gpu/compute.h"
#include "gpu/glsl/shader_files.h"
#include "program/program.h"
#include "support/gpu_scenes.h"

namespace wobble::test {
namespace {

using GpuProgram = Program;

TEST_F(GpuProgram, CheckSaysWhichIslandRunsWhereAndWhy) {
  folder.write("a.toml", sheet(6) + "[[body]]\nname = 'crate'\ntype = 'rigid'\ncenter = [9, 0, 0]");
  const ProcessResult result = wobble({"check", "a.toml", "--device", "gpu"});
  EXPECT_EQ(result.status, 0) << result.errors;
  EXPECT_TRUE(has(result.output, "on the GPU")) << result.output;
  EXPECT_TRUE(has(result.output, "because it has a rigid body")) << result.output;
}

TEST_F(GpuProgram, ARunNamesItsDeviceAndWarnsOfASoftwareDriver) {
  set_environment("LIBGL_ALWAYS_SOFTWARE", "1");
  const ProcessResult result = wobble({"run", "spring", "--frames", "1", "--device", "gpu"});
  set_environment("LIBGL_ALWAYS_SOFTWARE", "");
  EXPECT_TRUE(has(result.errors, "warning: the GPU is llvmpipe") && has(result.errors, "software")) << result.errors;
}

TEST_F(GpuProgram, AnOldOpenGlIsAClearError) {
  set_environment("MESA_GL_VERSION_OVERRIDE", "3.3");
  const ProcessResult result = wobble({"run", "spring", "--frames", "2", "--device", "gpu"});
  set_environment("MESA_GL_VERSION_OVERRIDE", "");
  EXPECT_NE(result.status, 0);
  EXPECT_TRUE(has(result.errors, "OpenGL 4.3")) << result.errors;
}

TEST_F(GpuProgram, WithoutMemoryItSavesWhatItHasAndThatResumes) {
  folder.write("a.toml", "[[emitter]]\nrate = 1e5\nlifetime = 9");
  set_environment("WOBBLE_GPU_MEMORY", "1");
  const ProcessResult result = wobble({"run", "a.toml", "--frames", "60", "--device", "gpu", "--snapshot", "a.wobble"});
  set_environment("WOBBLE_GPU_MEMORY", "");
  EXPECT_NE(result.status, 0);
  EXPECT_TRUE(has(result.errors, "out of memory")) << result.errors;
  EXPECT_EQ(wobble({"run", "a.wobble", "--frames", "2", "--device", "cpu"}).status, 0);
}

// The words by which the files choose among their kernels.
std::set<std::string> kernel_words() {
  const std::regex condition(R"(defined\(([A-Z_]+)\))");
  std::set<std::string> words;
  for (const auto& [name, file] : gpu::shader_files()) {
    const std::string text(file);
    for (auto found = std::sregex_iterator(text.begin(), text.end(), condition); found != std::sregex_iterator();
         ++found)
      words.insert((*found)[1]);
  }
  return words;
}

TEST_F(GpuProgram, LongTheTestScenesRunEveryKernelAndGlslangAcceptsEach) {
  keep_driver_on_one_thread();
  const std::shared_ptr<gpu::Compute> compute = gpu::Compute::shared();
  for (const GpuScene& scene : gpu_scenes()) {
    Simulation run(scene.source, scene.with(on_gpu));
    lay_hand_on(scene, run);
    run.step(2);
  }
  std::set<std::string> unused = kernel_words();
  std::vector<std::string> validator{"glslangValidator"};
  for (const std::string& source : compute->sources()) {
    validator.push_back(folder.write(fmt::format("{}.comp", validator.size()), source));
    std::erase_if(unused, [&](const std::string& word) {
      return has(source, "#define " + word + '\n') || has(source, "#define " + word + ' ');
    });
  }
  EXPECT_EQ(fmt::format("{}", fmt::join(unused, " ")), "");
  const ProcessResult result = Process(validator).wait();
  EXPECT_EQ(result.status, 0) << result.output;
}

}  // namespace
}  // namespace wobble::test
