#include "support/run.h"

#include <algorithm>
#include <cstdlib>

#include "io/input_file.h"
#include "io/meshes/mesh_file.h"
#include "io/output_file.h"
#include "io/scene_files.h"
#include "scene/build_model.h"
#include "scene/meshes/render_mesh.h"
#include "scene/toml_reader.h"

namespace wobble::test {

namespace fs = std::filesystem;

Scene scene_from(const std::string& source, const Assignments& assignments) {
  Scene scene = source.find_first_of("=[") == std::string::npos ? load_scene(source) : parse_scene(source, "test.toml");
  for (const std::string& assignment : assignments) apply_assignment(scene, assignment);
  if (DefaultSolver::active) scene[Section::solver] = Table(Section::solver);
  if (OnGpu::active) scene[Section::solver].set("device", "gpu");
  attach_meshes(scene);
  return scene;
}

std::string under(std::string_view integrator) { return fmt::format("solver.integrator={}", integrator); }

std::vector<std::string_view> all_integrators() {
  std::vector<std::string_view> names;
  for (const IntegratorType& type : integrator_types()) {
    if (!type.is_automatic()) names.push_back(type.name);
  }
  return names;
}

std::vector<std::string_view> physical_integrators() {
  std::vector<std::string_view> names = all_integrators();
  std::erase_if(names, [](std::string_view name) { return name == "pbd" || name == "relaxation"; });
  return names;
}

Simulation::Simulation(const std::string& source, const Assignments& assignments, int threads)
    : model(build_model(scene_from(source, assignments))), state(initial_state(model)), simulator(threads) {
  report.plan = simulator.plan(model, state);
}

bool Simulation::survives(int frames) {
  for (int frame = 0; frame < frames && !report.divergence; ++frame) {
    report = simulator.advance(model, state);
    if (report.device && report.device->traffic.dispatches > 0) ++OnGpu::frames;
  }
  return !report.divergence;
}

Simulation& Simulation::step(int frames) {
  survives(frames);
  if (report.divergence) throw std::runtime_error(report.divergence->reason);
  return *this;
}

glm::dvec3 Simulation::centre(std::size_t body) const {
  const Range range = model.topology->bodies[body].particles;
  glm::dvec3 sum(0);
  for (std::size_t i = range.begin; i < range.end; ++i) sum += x(i);
  return sum / static_cast<double>(range.size());
}

std::vector<glm::vec3> Simulation::shown_points(std::size_t body) const {
  const BodyShape& shape = model.topology->bodies[body];
  const std::span own = std::span(state.particles.position).subspan(shape.particles.begin, shape.particles.size());
  std::vector<glm::vec3> points;
  shape.render_mesh->place(std::vector<glm::vec3>(own.begin(), own.end()), points);
  return points;
}

Interval Simulation::extent(int axis) const {
  Interval range{x(0)[axis], x(0)[axis]};
  for (std::size_t i = 0; i < count(); ++i) {
    if (!model.topology->is_rotation(i)) range = {std::min(range.low, x(i)[axis]), std::max(range.high, x(i)[axis])};
  }
  return range;
}

double distance_apart(const Simulation& a, const Simulation& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.count(); ++i) largest = std::max(largest, glm::distance(a.x(i), b.x(i)));
  return largest;
}

std::string oscillator(double stiffness, double offset, double damping, double speed) {
  return fmt::format(R"(
    world.gravity = [0, 0, 0]
    [[body]]
    name = "a"
    positions = [[-1, 0, 0], [{}, 0, 0]]
    velocities = [[0, 0, 0], [{}, 0, 0]]
    masses = [1, 1]
    springs = [[0, 1]]
    rest_lengths = [1]
    pins = [0]
    stretch = {{ stiffness = {}, damping = {} }}
    )",
                     offset, speed, stiffness, damping);
}

std::string sheet(int side, const std::string& model) {
  return fmt::format(
      R"(
    [[body]]
    name = "a"
    type = "cloth"
    model = "{1}"
    origin = [0, 0, 0]
    resolution = [{0}, {0}]
    stretch = {{ stiffness = 40, damping = 0.02 }}
    shear = {{ stiffness = 20, damping = 0.02 }}
    bend = {2}
    )",
      side, model, model == "springs" ? "{ stiffness = 2, damping = 0.002 }" : "{ stiffness = 1e-4, damping = 1e-6 }");
}

void set_environment(const char* name, const std::string& value) {
#ifdef _WIN32
  _wputenv_s(fs::path(name).c_str(), fs::path(value).c_str());
#else
  value.empty() ? unsetenv(name) : setenv(name, value.c_str(), 1);
#endif
}

ScratchFolder::ScratchFolder(std::string_view ending)
    : path_(draft_path(fs::temp_directory_path() / "test") += ending) {
  fs::create_directories(path_);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string ScratchFolder::write(std::string_view name, std::string_view bytes) const {
  fs::create_directories((path_ / name).parent_path());
  write_file(path_ / name, bytes);
  return *this / name;
}

std::string ScratchFolder::read(std::string_view name) const { return read_file(path_ / name, 1U << 30U); }

std::vector<std::string> ScratchFolder::names() const {
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_))
    names.push_back(entry.path().filename().string());
  std::ranges::sort(names);
  return names;
}

}  // namespace wobble::test
